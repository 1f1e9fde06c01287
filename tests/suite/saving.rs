//! Whatever replaces a file leaves what writing to it would have left, and spares sources.

use crate::support::{MODES, Sandbox};

/// Each command writes something with `new` in it to `out.rpp`.
const WRITERS: [(&str, &str); 5] = [
    ("rppy", "'out.rpp 'new jsdump"),
    ("rppy", "new: 1 ;\n'out save"),
    ("rpn", "\"new\" \"out.rpp\" dump"),
    ("rplpp", "\"new\" \"out.rpp\" #<"),
    ("codswallop", "\"new\" \"out.rpp\" >DSK"),
];

/// Runs a script once for each way to write, which it starts as `$write`.
fn with_each_writer(script: &str, stdout: &str) {
    let programs =
        WRITERS.map(|(language, source)| (format!("run --interp --lang {language} main"), source));
    let build = ("build -O0 --emit ir -o out.rpp --lang rppy main".to_owned(), "'new print");
    for (arguments, source) in programs.into_iter().chain([build]) {
        // A build would take a file of that name for a source.
        let name = if arguments.starts_with("build") { "out.ir" } else { "out.rpp" };
        let [arguments, script, stdout] =
            [&arguments, script, stdout].map(|text| text.replace("out.rpp", name));
        let sandbox = Sandbox::default();
        sandbox.write("main", source);
        let outcome = sandbox.shell(&format!("write='rppc {arguments}'; {script}"));
        assert_eq!((&*outcome.stdout, &*outcome.stderr), (&*stdout, ""), "{source}");
    }
}

#[test]
fn a_dangling_link_is_followed() {
    let script = "mkdir a; ln -s a/next out.rpp; ln -s last a/next; $write > log; grep -l new a/last; readlink out.rpp";
    with_each_writer(script, "a/last\na/next\n");
}

#[test]
fn hard_links_stay_joined() {
    with_each_writer(": > other; ln other out.rpp; $write > log; grep -l new other", "other\n");
}

#[test]
fn a_descriptor_is_written_to_where_it_stands() {
    for (path, descriptor) in [("/dev/stdout", 1), ("/dev/stderr", 2), ("/dev/fd/5", 5)] {
        let group =
            format!("echo first >&{descriptor}; $write; printf '\\nlast\\n' >&{descriptor}");
        let script = format!(
            "ln -s {path} out.rpp; {{ {group}; }} > rest {descriptor}> log; sed -n '1p;$p' log; grep -l new log"
        );
        with_each_writer(&script, "first\nlast\nlog\n");
    }
}

/// Permissions do not bind root, so root gives up that power.
const WITHOUT_PRIVILEGE: &str =
    "[ $(id -u) != 0 ] || write=\"setpriv --bounding-set=-dac_override,-chown $write\"";

#[test]
fn the_files_own_permission_decides() {
    let locked_folder =
        ": > out.rpp; : > log; chmod a-w .; $write > log; chmod u+w .; grep -l new out.rpp";
    with_each_writer(&format!("{WITHOUT_PRIVILEGE}; {locked_folder}"), "out.rpp\n");
    let locked_file = ": > out.rpp; chmod a-w out.rpp; $write 2>&1 | grep -c denied; cat out.rpp";
    with_each_writer(&format!("{WITHOUT_PRIVILEGE}; {locked_file}"), "1\n");
}

#[test]
fn the_owner_and_the_mode_stay() {
    let script = ": > out.rpp; chmod 662 out.rpp; chown 12:34 out.rpp 2> log; owner=$(stat -c %u:%g out.rpp); \
                  $write > log; grep -l new out.rpp; stat -c %a out.rpp; [ $owner = $(stat -c %u:%g out.rpp) ] && echo same";
    with_each_writer(script, "out.rpp\n662\nsame\n");
    with_each_writer(&format!("{WITHOUT_PRIVILEGE}; {script}"), "out.rpp\n662\nsame\n");
}

#[test]
fn a_write_that_does_not_fit_leaves_the_old_contents() {
    for names in ["", "ln out other;"] {
        let sandbox = Sandbox::default();
        sandbox.write("out", "old").write("main.rpp", "'out 'x 5000 * jsdump");
        let outcome = sandbox.shell(&format!("{names} ulimit -f 1; rppc run --interp main.rpp"));
        outcome.assert_fails(1, &["File too large"]);
        assert_eq!(sandbox.read("out"), "old");
        assert!(!sandbox.listing().iter().any(|name| name.ends_with(".tmp")));
    }
}

#[test]
fn save_replaces_none_of_the_programs_sources() {
    let source = "'lib include\nb: 1 ;\nattempt: save ;\nreport: *attempt try print ;\n\
                  'lib report './main report 'link report";
    let sandbox = Sandbox::default();
    sandbox.write("main.rpp", source).write("lib.rpp", "a: 1 ;").shell("ln -s main.rpp link.rpp");
    for mode in MODES {
        let outcome = sandbox.rppc(&["run", mode.option(), "main.rpp"]);
        assert_eq!(outcome.stdout.matches("this program's source text").count(), 3, "{outcome:?}");
    }
    let outcome = sandbox.repl("rppy", &[], "'lib load .\n'lib save .\n");
    assert!(outcome.stderr.contains("this program's source text"), "{outcome:?}");
    assert_eq!([sandbox.read("main.rpp"), sandbox.read("lib.rpp")], [source, "a: 1 ;"]);
}

#[test]
fn a_build_replaces_no_other_programs_source() {
    let (sandbox, script) = (Sandbox::default(), "#!/usr/bin/env -S rppc run --lang rppy\n2 print");
    sandbox.write("a.rpp", "1 print").shell("ln -s b.rpp link").assert_prints("");
    for name in ["b.rpp", "b.RPL", "b.rpn", "link", "script"] {
        let text = if name == "script" { script } else { "2" };
        let outcome = sandbox.write(name, text).rppc(&["build", "a.rpp", "-o", name]);
        outcome.assert_fails(2, &["overwrite the source"]);
        assert_eq!(sandbox.read(name), text);
    }
}

#[test]
#[cfg(feature = "embed-runtime")]
fn a_running_executable_can_be_rebuilt() {
    let sandbox = Sandbox::default();
    sandbox.write("a.rpp", "'old print input").write("b.rpp", "'new print").write("p", "text");
    let script = "rppc build a.rpp -o p; mkfifo loop; \
                  ./p < loop | { exec 3> loop; read -r line; rppc build b.rpp -o p; echo >&3; }; ./p";
    sandbox.shell(script).assert_prints("new\n");
}
