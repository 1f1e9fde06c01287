//! The commands and programs that the manual shows, its links, and its generated pages.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use rppc::front::{LANGUAGES, detect, reference};

use crate::support::{Program, Sandbox, files_under, repository};

/// A fenced block: the words after its opening fence, and its lines.
struct Block<'a> {
    info: Vec<&'a str>,
    text: &'a str,
}

fn pages() -> Vec<(PathBuf, String)> {
    let folders = ["docs", "examples"].map(|folder| files_under(&repository(folder)));
    let paths = folders.into_iter().flatten().chain([repository("README.md")]);
    let paths = paths.filter(|path| path.extension().is_some_and(|ending| ending == "md"));
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

fn blocks(page: &str) -> Vec<Block<'_>> {
    let fenced = page.split("\n```").skip(1).step_by(2);
    let parts = fenced.map(|block| block.split_once('\n').unwrap_or((block, "")));
    parts.map(|(info, text)| Block { info: info.split_whitespace().collect(), text }).collect()
}

/// `...` in the expected text stands for any text.
fn matches(expected: &str, actual: &str) -> bool {
    let Some((head, rest)) = expected.split_once("...") else { return expected == actual };
    let Some(actual) = actual.strip_prefix(head) else { return false };
    (0..=actual.len()).filter_map(|skipped| actual.get(skipped..)).any(|tail| matches(rest, tail))
}

fn difference(page: &Path, shown: &str, expected: &str, actual: &str) -> Option<String> {
    let page = page.display();
    (!matches(expected.trim_end(), actual.trim_end()))
        .then(|| format!("{page}:\n{shown}\n-- should give\n{expected}\n-- but gives\n{actual}\n"))
}

#[test]
fn programs_run_and_print_what_is_shown() {
    let mut problems = Vec::new();
    for (page, text) in pages() {
        let blocks = blocks(&text);
        for (index, block) in blocks.iter().enumerate() {
            let [language] = block.info[..] else { continue };
            if detect::named(language).is_none() {
                continue;
            }
            let outcome = Program::new(language, format!("{}\n", block.text)).run();
            problems.extend(match blocks.get(index + 1).filter(|next| next.info == ["output"]) {
                Some(next) => {
                    difference(&page, block.text, next.text, &(outcome.stdout + &outcome.stderr))
                }
                None => difference(&page, block.text, "", &outcome.stderr),
            });
        }
    }
    assert!(problems.is_empty(), "{}", problems.join("\n"));
}

#[test]
#[cfg_attr(not(feature = "embed-runtime"), ignore = "the commands build executables")]
fn commands_print_what_is_shown() {
    let mut problems = Vec::new();
    for (page, text) in pages() {
        let sandbox = Sandbox::default();
        symlink(repository("examples"), sandbox.path("examples")).unwrap();
        for Block { info, text } in blocks(&text) {
            match info[..] {
                [_, file] => _ = sandbox.write(file, format!("{text}\n")),
                ["console"] => {
                    for step in format!("\n{text}").split("\n$ ").skip(1) {
                        let (command, expected) = step.split_once('\n').unwrap_or((step, ""));
                        let actual = sandbox.shell(&format!("exec 2>&1; {command}")).stdout;
                        problems.extend(difference(&page, command, expected, &actual));
                    }
                }
                _ => {}
            }
        }
    }
    assert!(problems.is_empty(), "{}", problems.join("\n"));
}

#[test]
#[cfg_attr(not(feature = "embed-runtime"), ignore = "the command builds an executable")]
fn the_readmes_first_command_runs_an_example() {
    let readme = fs::read_to_string(repository("README.md")).unwrap();
    let arguments = readme.lines().find_map(|line| line.strip_prefix("cargo run --release -- "));
    let sandbox = Sandbox::default();
    symlink(repository("examples"), sandbox.path("examples")).unwrap();
    sandbox.shell(&format!("rppc {}", arguments.unwrap())).assert_prints("Hello, world!\n");
}

#[test]
fn links_lead_to_files() {
    for (page, text) in pages() {
        // Backticks delimit code, where brackets are no links.
        let prose = text.split('`').step_by(2);
        for link in prose.flat_map(|text| text.split("](").skip(1)) {
            let target = link.split([')', '#']).next().unwrap();
            let found = target.contains("://") || page.parent().unwrap().join(target).exists();
            assert!(found, "{} links to {target}", page.display());
        }
    }
}

#[test]
fn the_word_reference_is_current() {
    for language in LANGUAGES {
        let path = repository(format!("docs/words/{}.md", language.name()));
        let page = reference::markdown(language);
        if std::env::var("INSTA_UPDATE").is_ok_and(|setting| setting == "always") {
            fs::write(&path, &page).unwrap();
        }
        let current = fs::read_to_string(&path).is_ok_and(|saved| saved == page);
        assert!(current, "{} is stale: rerun with INSTA_UPDATE=always", path.display());
    }
}
