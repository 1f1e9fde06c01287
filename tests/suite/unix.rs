//! Programs behave as Unix tools, in every mode.

use std::ffi::OsStr;
use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::net::UnixStream;

use crate::support::{MODES, Outcome, Program, Pty, RPPC, Sandbox};

/// Programs that print `y` for ever. newRPL prints only as it ends.
const YES: [(&str, &str); 4] = [
    ("rppy", "yes: 'y print yes ;\nyes"),
    ("rpn", "{\"y\" print} loop"),
    ("rplpp", ":yes \"y\" .NL >yes"),
    ("codswallop", ":: \"y\" DISP yes ; 'yes' STO yes"),
];

/// Runs a script in which `program` runs this source, once for each mode.
fn in_shell(language: &str, source: &str, script: &str) -> Vec<Outcome> {
    let run = |option| {
        let sandbox = Sandbox::default();
        sandbox.write("main", source);
        let program = format!("rppc run {option} --lang {language} main");
        sandbox.shell(&format!("program() {{ {program}; }}; {script}"))
    };
    MODES.iter().map(|mode| run(mode.option())).collect()
}

#[test]
fn everything_after_the_file_belongs_to_the_program() {
    let program =
        Program::new("rppy", "args print").args(["--help", "-O0", "--", "--lang", "", "a b"]);
    program.run().assert_prints("['--help', '-O0', '--', '--lang', '', 'a b']\n");
    program
        .args(["--"])
        .run()
        .assert_prints("['--help', '-O0', '--', '--lang', '', 'a b', '--']\n");
}

#[test]
fn the_exit_status_is_the_programs_own() {
    let outcome = Program::new("rppy", "'out print 'err eprint 42 exit").run();
    assert_eq!(outcome, Outcome { stdout: "out\n".into(), stderr: "err\n".into(), status: 42 });
}

#[test]
fn bytes_that_are_not_utf8_leave_as_they_came() {
    let program = Program::new("rppy", "args print input print stdin read print");
    let outcome = program.args([OsStr::from_bytes(b"a\xFF")]).stdin(b"b\xFF\nc\xFF").run();
    outcome.assert_prints("['a\\udcff']\nb\\xff\nc\\xff\n");
}

#[test]
fn no_language_is_upset_by_bytes_that_are_not_utf8() {
    let run = |language, source| {
        Program::new(language, source)
            .args([OsStr::from_bytes(b"\"\xFF\"")])
            .stdin(b"b\xFF\n")
            .run()
    };
    run("rplpp", "#ARGS 1 @ . .? .NL").assert_prints("\"\\xff\"b\\xff\n");
    run("codswallop", "\"\" PROMPT DISP").assert_prints("b\\xff\n");
    run("newrpl", "").assert_prints("\"\\xff\"\n");
}

#[test]
fn names_and_variables_need_not_be_utf8() {
    let source = "'NAME getenv 'w open stdin read write drop 'NAME getenv '.json + [1] jsdump\n\
                  show: dup eprint 'rb open read print ;\n'. listdir pop drop *show each";
    let script = r"export NAME=$(printf 'caf\351'); printf 'Zo\353' | program 2>&1";
    for outcome in in_shell("rppy", source, script) {
        outcome.assert_prints("caf\\xe9\nb'Zo\\xeb'\ncaf\\xe9.json\nb'[1]'\n");
    }
    let source = "\"in\" #> \"name\" = name name #< name #> .";
    for outcome in in_shell("rplpp", source, r"printf 'caf\351' > in; program; cat caf*") {
        outcome.assert_prints("caf\\xe9caf\\xe9");
    }
}

/// The program starts only when the reader has gone.
const UNREAD: &str = "mkfifo gone; { read -r _ < gone; PROGRAM; echo $? > status; } | { exec <&-; echo > gone; }; cat log status";

#[test]
fn a_closed_pipe_hides_no_failure() {
    let source = "'one print stdin read drop 'failed eprint 'two print 'state 1 jsdump 3 exit";
    for (streams, log) in [("2> log", "failed\n"), ("2>&1 > log", "one\ntwo\n")] {
        let script = UNREAD.replace("PROGRAM", &format!("program {streams}")) + " state";
        for outcome in in_shell("rppy", source, &script) {
            outcome.assert_prints(&format!("{log}3\n1"));
        }
    }
}

#[test]
fn a_program_that_also_writes_to_stderr_still_ends_at_a_closed_pipe() {
    let script = UNREAD.replace("PROGRAM", ": > log; program 2> /dev/null");
    for outcome in in_shell("rppy", "yes: 'y 99 * print 'n eprint yes ;\nyes", &script) {
        outcome.assert_prints("0\n");
    }
}

#[test]
fn streams_that_do_not_block_are_waited_for() {
    let sandbox = Sandbox::default();
    sandbox.write("main.rpp", "'ready print input 1000000 * print");
    for mode in MODES {
        let (mut ours, theirs) = UnixStream::pair().unwrap();
        theirs.set_nonblocking(true).unwrap();
        let [input, output] = [theirs.try_clone().unwrap(), theirs].map(OwnedFd::from);
        let arguments = ["run", mode.option(), "main.rpp"];
        let mut child =
            sandbox.command(RPPC).args(arguments).stdin(input).stdout(output).spawn().unwrap();
        ours.read_exact(&mut [0; "ready\n".len()]).unwrap();
        ours.write_all(b"x\n").unwrap();
        assert_eq!(ours.read_to_end(&mut Vec::new()).unwrap(), 1_000_001);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
#[cfg(feature = "embed-runtime")]
fn an_executable_needs_no_descriptors_of_its_own_and_has_its_programs_name() {
    let sandbox = Sandbox::default();
    sandbox.write("hello.rpp", "'hello print");
    sandbox.shell("rppc build hello.rpp; ulimit -n 3; ./hello").assert_prints("hello\n");
    sandbox.write("a/name.rpp", "'/proc/self/comm 'r open read strip print");
    sandbox.rppc(&["run", "a/name.rpp"]).assert_prints("name.rpp\n");
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let script = "{ program; echo $? > status; } | head -1; cat status";
    for (language, source) in YES {
        for outcome in in_shell(language, source, script) {
            outcome.assert_prints("y\n0\n");
        }
    }
}

#[test]
fn a_full_disk_is_reported() {
    let short = [("rppy", "1 print"), ("rppy", "1 print 0 exit"), ("newrpl", "1")];
    for (language, source) in YES.into_iter().chain(short) {
        for outcome in in_shell(language, source, "program > /dev/full") {
            outcome.assert_fails(1, &["No space left on device"]);
        }
    }
}

#[test]
fn closed_streams_act_as_dev_null() {
    for outcome in in_shell("rppy", "stdin read print 'done eprint", "program <&- >&-") {
        assert_eq!((outcome.status, &*outcome.stderr), (0, "done\n"));
    }
}

#[test]
#[cfg(feature = "embed-runtime")]
fn a_file_does_not_take_the_place_of_a_closed_stream() {
    let sandbox = Sandbox::default();
    sandbox.write("main.rpp", "'log 'w open 'out print 'err eprint 'kept write");
    sandbox.shell("rppc build main.rpp && ./main <&- >&- 2>&- && cat log").assert_prints("kept");
}

#[test]
fn output_and_errors_keep_their_order() {
    for outcome in in_shell("rppy", "1 print 2 eprint 3 print drop", "program 2>&1") {
        assert!(outcome.stdout.starts_with("1\n2\n3\nerror"), "{outcome:?}");
    }
}

#[test]
fn a_prompt_arrives_before_its_answer_is_read() {
    let script = "mkfifo loop; program < loop | { exec 3> loop; read -r prompt; echo \"$prompt!\" >&3; cat; }";
    for outcome in in_shell("rppy", "'name print input print", script) {
        outcome.assert_prints("name!\n");
    }
}

#[test]
fn a_terminal_gets_each_line_at_once() {
    let sandbox = Sandbox::default();
    sandbox.write("main.rpp", "spin: spin ;\n'ready print spin");
    for mode in MODES {
        let mut command = sandbox.command(RPPC);
        command.args(["run", mode.option(), "main.rpp"]);
        assert_eq!(Pty::spawn(command).expect("\n"), "ready\r\n");
    }
}
