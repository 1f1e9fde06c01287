//! Each top-level module of a crate imports only from those listed before it.

use std::fs;

use crate::support::{files_under, repository};

/// The paths that earlier versions had are re-exported from here, whatever their layers.
const UNLAYERED: [&str; 3] = ["lib", "main", "former_paths"];

/// The name after each `crate::`, or every name in the group there.
fn imports(code: &str) -> impl Iterator<Item = &str> {
    code.split("crate::").skip(1).flat_map(|rest| {
        let group = rest.strip_prefix('{').and_then(|group| group.split(';').next());
        let names = group.unwrap_or(rest).split(|c: char| !c.is_alphanumeric() && c != '_');
        names.take(if group.is_some() { usize::MAX } else { 1 })
    })
}

fn assert_layered(folder: &str, layers: &str) {
    let (source, layers) = (repository(folder), Vec::from_iter(layers.split(' ')));
    let mut upward = Vec::new();
    for file in files_under(&source) {
        let path = file.strip_prefix(&source).unwrap().display().to_string();
        let module = path.split(['/', '.']).next().unwrap();
        if UNLAYERED.contains(&module) || path.ends_with("tests.rs") {
            continue;
        }
        let own = layers.iter().position(|&layer| layer == module).expect(module);
        let text = fs::read_to_string(&file).unwrap();
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
        let code = String::from_iter(code.filter(|line| !line.trim_start().starts_with("//")));
        let above = imports(&code).filter(|name| layers[own + 1..].contains(name));
        upward.extend(above.map(|name| format!("{path}: {name}")));
    }
    assert!(upward.is_empty(), "{upward:#?}");
}

#[test]
fn the_compiler_is_in_layers() {
    let layers = "source ir interp front analysis check opt ssa specialise codegen driver cli";
    assert_layered("compiler/src", layers);
}

#[test]
fn the_runtime_is_in_layers() {
    assert_layered("runtime/src", "error host value machine word python abi eval lang");
}
