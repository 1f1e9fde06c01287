//! Source files as people save them. Decoding precedes the front ends, so one mode is enough.

use crate::support::{Mode, Program, Sandbox};

/// For each language, a program of several lines and what it prints.
const SAMPLES: [(&str, &str, &str); 5] = [
    ("rppy", "# sum\n\" é\" print\n  1 2 + print\n", "é\n3\n"),
    ("rpn", "# sum\n\"é\" print\n  1 2 add print\n", "é\n3\n"),
    ("rplpp", "// sum\n\"é\" .NL\n  1 2 + .NL\n", "é\n3\n"),
    ("codswallop", "(sum)\n\"é\" DISP\n  \"\" #1 #2 + + DISP\n", "é\n3\n"),
    ("newrpl", "@ sum\n\"é\"\n  1 2 +\n", "\"é\"\n3\n"),
];

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(unit).collect()
}

#[test]
fn encodings_and_line_ends_do_not_matter() {
    for (language, source, stdout) in SAMPLES {
        for variant in [
            source.replace('\n', "\r\n").into_bytes(),
            source.replace('\n', "\r").into_bytes(),
            source.replace("  ", "\t").into_bytes(),
            source.trim_end().into(),
            format!("\u{feff}{source}").into_bytes(),
            format!("{source}\u{1a}").into_bytes(),
            utf16(&source.replace('\n', "\r\n"), u16::to_le_bytes),
            utf16(source, u16::to_be_bytes),
        ] {
            Program::new(language, variant).run_as(Mode::Interpreted).assert_prints(stdout);
        }
    }
}

#[test]
fn names_may_have_capitals_spaces_and_accents() {
    let sandbox = Sandbox::default();
    for (name, (_, source, stdout)) in
        ["mes données/À MOI.RPP", "A b.Rpn", "é.RPL"].iter().zip(SAMPLES)
    {
        sandbox.write(name, source).rppc(&["run", "--interp", name]).assert_prints(stdout);
    }
}

#[test]
fn a_legacy_code_page_is_named_with_the_position() {
    for (language, source, _) in SAMPLES {
        let latin1: Vec<_> = source.chars().map(|character| character as u8).collect();
        let outcome = Program::new(language, latin1).run_as(Mode::Interpreted);
        outcome.assert_fails(1, &[":2:", "code page", "UTF-8"]);
    }
}

#[test]
fn a_binary_file_is_refused() {
    let outcome = Program::new("rppy", b"\x7fELF\x02\x01\x01\0").run_as(Mode::Interpreted);
    outcome.assert_fails(1, &["main.rpp:1:8", "no text file"]);
}

#[test]
fn typographic_characters_work_or_are_named_with_the_position() {
    for (language, source, stdout) in SAMPLES {
        for (variant, cause, line) in [
            (source.replacen('"', "“", 1).replacen('"', "”", 1), "curly", ":2:"),
            (source.replacen("é\"", "é”", 1).replace("\"\"", ""), "curly", ":2:"),
            (source.replace("2 ", "2\u{a0}"), "no-break space", ":3:"),
        ] {
            let outcome = Program::new(language, variant).run_as(Mode::Interpreted);
            let named = outcome.stderr.contains(cause) && outcome.stderr.contains(line);
            assert!(
                named || (outcome.status == 0 && outcome.stdout == stdout),
                "{language}: {outcome:#?}"
            );
        }
    }
}

#[test]
fn typographic_characters_in_strings_and_comments_are_left_alone() {
    let text = "a\u{a0}“b” c’s";
    for (language, source, stdout) in SAMPLES {
        let program = Program::new(language, source.replace('é', text).replace("sum", text));
        program.run_as(Mode::Interpreted).assert_prints(&stdout.replace('é', text));
    }
}

#[test]
fn json_and_images_may_start_with_a_byte_order_mark() {
    let program = Program::new("rppy", "'data.json jsload print").file("data.json", "\u{feff}[1]");
    program.run_as(Mode::Interpreted).assert_prints("[1]\n");
    let sandbox = Sandbox::default();
    sandbox.repl("rppy", &[], "main: 7 print ; .\n'image save .\n");
    sandbox.write("marked.rpp", format!("\u{feff}{}", sandbox.read("image.rpp")));
    sandbox.rppc(&["run", "--interp", "marked.rpp"]).assert_prints("7\n");
}

#[test]
fn the_text_of_an_rpl_file_gives_its_language_or_rppc_asks() {
    let sandbox = Sandbox::default();
    let run = |source| sandbox.write("a.rpl", source).rppc(&["run", "--interp", "a.rpl"]);
    run("\"hi\" .NL").assert_prints("hi\n");
    run(":: \"hi\" DISP ; EVAL").assert_prints("hi\n");
    run("« 6 7 * » EVAL").assert_prints("42\n");
    run("1 2 +").assert_fails(2, &["--lang rplpp", "--lang codswallop", "--lang newrpl"]);
}
