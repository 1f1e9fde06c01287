//! What the checker must not warn of, and how commands show its warnings. Each warning has a
//! snapshot under `snapshots/warnings/`.

use crate::support::{Pty, RPPC, Sandbox, files_under, repository};

const UNBALANCED: &str = "sign: <0 if drop -1 ; then 1 ;\n5 sign print\n";

#[test]
fn sound_idioms_get_no_warning() {
    let programs = [
        // Two branches on one flag make up for each other.
        "f: \"\" ( x -- y )\"\" zf= if 1 then ifz 2 then ;\nargs f print",
        "f: \"\" ( x -- )\"\" zf= if 1 then if print then ;\nargs f",
        // Loops that push or take many values.
        "upto: 10 < drop if dup ++ upto then ;\n'[] 1 upto listcre print",
        "one: 1 ;\nf: \"\" ( n -- )\"\" i= *one iloop *print iloop ;\nargs len f",
        "one: 1 ;\n9 i= *one iloop + + + + + + + + print",
        "maybe: \"\" ( x -- x | )\"\" not if drop then ;\n'[] args *maybe each listcre print",
        // Paths that never return.
        "die: print 1 exit ;\nf: \"\" ( n -- n )\"\" <0 if 'bad 'worse die then ;\nargs len f print",
        "fact: \"\" ( n -- n! )\"\" 1 <= drop if ; then dup -- fact * ;\n5 fact print",
        // Branches that are settled, and tags that are tested.
        "3 2 > 2drop if 5 then print",
        "f: dup type [] type == 2drop if len then ;\n5 f print",
        // Variables, copies, literals that are only read, and words that run once.
        "log: [] ;\nnote: log swap append drop ;\n1 note 2 note",
        "row: [] copy nip swap append print ;\n1 row 2 row",
        "vowel?: ['a','e'] swap in 2drop ;\n'a vowel? 'b vowel?",
        "keep: [1] uspush uspop print ;\nkeep keep",
        "main: [] 1 append print ;",
        "main: 1 print ;\nmain",
        "f: \"\" ( a b -- c )\"\" \" , \" swap 3 str+ ;\n'a 'b f print",
        "f: \"\" ( text -- n )\"\" \" len(nos())\" eval nip ;\n'abc f print",
    ];
    for program in programs {
        let outcome = Sandbox::default().write("a.rpp", program).rppc(&["check", "a.rpp"]);
        assert_eq!((outcome.status, &*outcome.stderr), (0, ""), "{program}");
    }
}

#[test]
fn the_examples_get_no_warning() {
    let mut checked = 0;
    for path in files_under(&repository("examples")) {
        let language = path.parent().and_then(|folder| folder.file_name()?.to_str());
        let language = language.and_then(rppc::front::detect::named);
        if let Some(language) =
            language.filter(|it| path.extension() == Some(it.extension().as_ref()))
        {
            let args = ["check", "--lang", language.name(), path.to_str().unwrap()];
            let stderr = Sandbox::default().rppc(&args).stderr;
            assert!(!stderr.contains("warning"), "{stderr}");
            checked += 1;
        }
    }
    assert!(checked >= 5);
}

#[test]
fn warnings_stop_a_command_only_on_request() {
    let sandbox = Sandbox::default();
    sandbox.write("a.rpp", UNBALANCED);
    for command in [&["check"][..], &["build", "--emit", "ir"], &["test"]] {
        sandbox.rppc(&[command, &["a.rpp"]].concat()).assert_fails(0, &["warning: the paths"]);
    }
    for command in [&["check"][..], &["build", "--emit", "ir"], &["test"], &["run", "--interp"]] {
        let outcome = sandbox.rppc(&[command, &["--deny-warnings", "a.rpp"]].concat());
        outcome.assert_fails(1, &["warning: the paths", "--deny-warnings"]);
        assert_eq!(outcome.stdout, "");
    }
}

#[test]
fn run_shows_the_checkers_warnings_only_on_a_terminal() {
    let sandbox = Sandbox::default();
    sandbox.write("a.rpp", UNBALANCED).rppc(&["run", "--interp", "a.rpp"]).assert_prints("1\n");
    let mut command = sandbox.command(RPPC);
    command.args(["run", "--interp", "a.rpp"]);
    Pty::spawn(command).expect("the paths part here");
}

#[test]
fn json_has_a_line_for_each_diagnostic() {
    let sandbox = Sandbox::default();
    sandbox.write("a.rpp", UNBALANCED).write("b.rpp", "'é oops");
    let outcome = sandbox.rppc(&["check", "--json", "a.rpp", "b.rpp", "gone.rpp"]);
    assert_eq!((outcome.status, &*outcome.stderr), (1, ""));
    let lines: Vec<serde_json::Value> =
        outcome.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let summary = lines.iter().map(|line| {
        let label = &line["labels"][0];
        format!("{} {} {} {}", line["severity"], line["file"], label["column"], label["end_column"])
    });
    let expected =
        [r#""warning" "a.rpp" 10 12"#, r#""error" "b.rpp" 4 8"#, r#""error" "gone.rpp" null null"#];
    assert_eq!(summary.collect::<Vec<_>>(), expected);
}
