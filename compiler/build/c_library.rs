//! Finds a target's static C library, and keeps the part of it that the runtime can reach.

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use object::read::archive::ArchiveFile;
use object::{Object, ObjectSymbol};

/// What `cc -static-pie` links before and after a program's own files.
const PROLOGUE: [&str; 3] = ["rcrt1.o", "crti.o", "crtbeginS.o"];
const ARCHIVES: [&str; 6] =
    ["libm.a", "libpthread.a", "libdl.a", "libgcc.a", "libgcc_eh.a", "libc.a"];
const EPILOGUE: [&str; 2] = ["crtendS.o", "crtn.o"];

pub struct CLibrary {
    pub before: Vec<PathBuf>,
    pub archive: PathBuf,
    pub after: Vec<PathBuf>,
    pub unpacks_relocations: bool,
}

struct Member<'a> {
    name: &'a [u8],
    bytes: &'a [u8],
}

/// Writes the archive into `folder`. Fails with the name of what is missing.
pub fn gather(cc: &cc::Tool, runtime: &Path, folder: &Path) -> Result<CLibrary, String> {
    let find_all = |names: &[&str]| -> Result<Vec<_>, String> {
        names.iter().map(|name| find(cc, name)).collect()
    };
    let (before, after) = (find_all(&PROLOGUE)?, find_all(&EPILOGUE)?);
    let mut archives = Vec::new();
    for archive in find_all(&ARCHIVES)?.iter().map(read) {
        match str::from_utf8(&archive) {
            // Some are linker scripts that name the real archives.
            Ok(script) if !script.starts_with("!<arch>") => {
                let words = script.split([' ', '\n', '(', ')', '/']);
                let names = Vec::from_iter(words.filter(|word| word.ends_with(".a")));
                archives.extend(find_all(&names)?.iter().map(read));
            }
            _ => archives.push(archive),
        }
    }
    let (runtime, ends) = (read(runtime), Vec::from_iter(before.iter().chain(&after).map(read)));
    let users = members(&runtime).map(|member| member.bytes).chain(ends.iter().map(Vec::as_slice));
    let offered = Vec::from_iter(archives.iter().flat_map(|archive| members(archive)));
    let archive = folder.join("libc.a");
    fs::write(&archive, archive_of(reachable(users.collect(), &offered)))
        .expect("Cargo's folder can be written to");
    Ok(CLibrary {
        before,
        archive,
        after,
        unpacks_relocations: glibc_minor_version(cc) >= Some(36),
    })
}

fn glibc_minor_version(cc: &cc::Tool) -> Option<u32> {
    let arguments = ["-E", "-dM", "-include", "features.h", "-xc", "/dev/null"];
    let macros = String::from_utf8(cc.to_command().args(arguments).output().ok()?.stdout).ok()?;
    macros.lines().find_map(|line| line.strip_prefix("#define __GLIBC_MINOR__ "))?.parse().ok()
}

fn find(cc: &cc::Tool, name: &str) -> Result<PathBuf, String> {
    let path = super::ask(cc, &format!("-print-file-name={name}"));
    if !path.is_absolute() || !path.is_file() {
        return Err(name.to_owned());
    }
    println!("cargo::rerun-if-changed={}", path.display());
    Ok(path)
}

fn read(path: impl AsRef<Path>) -> Vec<u8> {
    fs::read(&path).unwrap_or_else(|error| panic!("{}: {error}", path.as_ref().display()))
}

fn members(archive: &[u8]) -> impl Iterator<Item = Member<'_>> {
    let members = ArchiveFile::parse(archive).expect("a static library is an archive").members();
    members.map(move |member| {
        let member = member.expect("the archive is whole");
        Member {
            name: member.name(),
            bytes: member.data(archive).expect("the archive is not thin"),
        }
    })
}

/// The members that a linker could take for `users`. Each link would otherwise read all the rest.
fn reachable<'a>(
    mut users: Vec<&'a [u8]>,
    offered: &'a [Member<'a>],
) -> impl Iterator<Item = &'a Member<'a>> {
    let mut definitions = HashMap::new();
    for (index, member) in offered.iter().enumerate() {
        for name in symbols(member.bytes, |symbol| symbol.is_global() && !symbol.is_undefined()) {
            definitions.entry(name).or_insert(index);
        }
    }
    let mut taken = BTreeSet::new();
    while let Some(user) = users.pop() {
        for name in symbols(user, |symbol| symbol.is_undefined() && !symbol.is_weak()) {
            let new = definitions.get(name).filter(|&&index| taken.insert(index));
            users.extend(new.map(|&index| offered[index].bytes));
        }
    }
    taken.into_iter().map(|index| &offered[index])
}

fn symbols(object: &[u8], wanted: fn(&object::Symbol) -> bool) -> Vec<&[u8]> {
    let Ok(object) = object::File::parse(object) else { return Vec::new() };
    object.symbols().filter(wanted).filter_map(|symbol| symbol.name_bytes().ok()).collect()
}

/// It has no index, which Wild does not read, and its names are cut to fit their headers.
fn archive_of<'a>(members: impl Iterator<Item = &'a Member<'a>>) -> Vec<u8> {
    let mut archive = b"!<arch>\n".to_vec();
    for Member { name, bytes } in members {
        let name = format!("{:.15}/", String::from_utf8_lossy(name));
        _ = writeln!(archive, "{name:16}{0:<12}{0:<6}{0:<6}{1:<8}{2:<10}`", 0, 644, bytes.len());
        archive.extend_from_slice(bytes);
        archive.resize(archive.len().next_multiple_of(2), b'\n');
    }
    archive
}
