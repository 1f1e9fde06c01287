//! Programs that reach a limit end in a clear error, also when memory is short.

use crate::support::{MODES, Outcome, Sandbox};

/// Runs the source in every mode with a gigabyte of address space. How far a program gets before
/// it runs out depends on the mode, so the outcomes need not agree.
fn confined(language: &str, source: &str) -> Vec<Outcome> {
    let sandbox = Sandbox::default();
    sandbox.write("main", source);
    let run = |option| format!("ulimit -v 1000000; exec rppc run {option} --lang {language} main");
    MODES.iter().map(|mode| sandbox.shell(&run(mode.option()))).collect()
}

#[track_caller]
fn assert_prints(language: &str, source: &str, stdout: &str) {
    for outcome in confined(language, source) {
        outcome.assert_prints(stdout);
    }
}

#[track_caller]
fn assert_stops(language: &str, source: &str, cause: &str) {
    for outcome in confined(language, source) {
        outcome.assert_fails(1, &["error", cause]);
    }
}

#[test]
fn recursion_a_million_deep_works() {
    for (language, source) in [
        ("rppy", "down: =0 if ; then -- down ++ ;\n1000000 down print"),
        ("rpn", "/down {dup 0 gt {1 sub down 1 add} if} def 1000000 down print"),
        ("rplpp", "wd-begin\n: 1 [LT] 99 1 ;\n1 - down 1 +\nwd-end down\n1000000 down .NL"),
        (
            "codswallop",
            ":: DUP #0 > :: #1 - down #1 + ; IFT ; 'down' STO #1000000 down \"\" SWAP + DISP",
        ),
        ("newrpl", "« IF DUP THEN 1 - Down 1 + END » 'Down' STO 1000000 Down"),
    ] {
        assert_prints(language, source, "1000000\n");
    }
}

#[test]
fn endless_recursion_is_an_error() {
    for (language, source) in [
        ("rppy", "down: down 1 print ;\ndown"),
        ("rpn", "/down {down 1 print} def down"),
        ("rplpp", "wd-begin down 1 .NL wd-end down\ndown"),
        ("codswallop", ":: down #1 DISP ; 'down' STO down"),
        ("newrpl", "« Down 1 + » 'Down' STO Down"),
    ] {
        assert_stops(language, source, "too deeply");
    }
}

#[test]
fn endless_pushing_is_an_error() {
    for (language, source) in [
        ("rppy", "more: 1 2 3 4 more ;\nmore"),
        ("rppy", "more: 1 uspush more ;\nmore"),
        ("rpn", "{1 2 3 4} loop"),
        ("rplpp", ":more 1 2 3 4 >more"),
        ("rplpp", ":more 1 2< >more"),
        ("codswallop", ":: #1 #2 #3 #4 more ; 'more' STO more"),
        ("newrpl", "WHILE 1 REPEAT 1 2 3 4 END"),
    ] {
        assert_stops(language, source, "overflow");
    }
}

#[test]
fn huge_values_are_refused() {
    for source in
        ["[0] 10 12 ** *", "'a 10 12 ** *", "2 10 12 ** **", "1 10 12 ** <<", "0 10 12 ** range"]
    {
        assert_stops("rppy", source, "main:1:");
    }
}

#[test]
fn running_out_of_memory_is_an_error() {
    for (language, source) in [
        ("rppy", "hoard: 'a 1000000 * append hoard ;\n[] hoard"),
        ("rplpp", "\"a\" :more : + >more"),
        ("codswallop", ":: DUP + more ; 'more' STO \"a\" more"),
        ("newrpl", "\"a\" WHILE 1 REPEAT DUP + END"),
    ] {
        assert_stops(language, source, "memory");
    }
}

#[test]
fn what_was_printed_survives_running_out_of_memory() {
    let source = "hoard: over copy nip append hoard ;\n'before print \
                  '/dev/stderr 'w open dup 'filed write drop [0] 100000 * [] hoard";
    for outcome in confined("rppy", source) {
        outcome.assert_fails(1, &["filed", "out of memory"]);
        assert_eq!(outcome.stdout, "before\n");
    }
}

#[test]
fn rppc_under_a_small_cap_works_or_says_that_memory_ran_out() {
    let sandbox = Sandbox::default();
    sandbox.write("main.rpp", "[1+1] print");
    let own = std::fs::metadata(crate::support::RPPC).unwrap().len() / 1024;
    for kilobytes in [10_000, 50_000, 100_000].map(|spare| own + spare) {
        let outcome = sandbox.shell(&format!("ulimit -v {kilobytes}; rppc check main.rpp"));
        if outcome.status != 0 {
            outcome.assert_fails(1, &["out of memory"]);
        }
    }
}

#[test]
#[cfg(feature = "embed-runtime")]
fn an_executable_under_a_small_cap_can_recurse_and_evaluate() {
    let sandbox = Sandbox::default();
    let source = "down: down 1 print ;\n\" (lambda f:f(f,200))(lambda f,n:n and 1+f(f,n-1))\" eval print down";
    let outcome = sandbox.write("a.rpp", source).shell("rppc build a.rpp; ulimit -v 40000; ./a");
    outcome.assert_fails(1, &["too deeply"]);
    assert_eq!(outcome.stdout, "200\n");
}

#[test]
fn a_variable_that_is_overwritten_frees_its_value() {
    let source = "a: 0 ;\n['x'] 25000000 * *a = a len print None *a = ['y'] 25000000 * len print";
    assert_prints("rppy", source, "25000000\n25000000\n");
}

#[test]
fn the_user_stack_stops_at_its_limit() {
    for outcome in confined("rppy", "f: 1 uspush ;\n16000100 i= *f iloop uspop print") {
        outcome.assert_fails(1, &["`uspush`: stack overflow"]);
    }
}

#[test]
fn a_file_that_never_ends_or_runs_itself_is_refused() {
    assert_stops("codswallop", "\"/dev/zero\" DSK>", "more than 256 MiB");
    let sandbox = Sandbox::default();
    sandbox.write("main", "\"main\" DSK> #1 DISP");
    sandbox
        .rppc(&["run", "--interp", "--lang", "codswallop", "main"])
        .assert_fails(1, &["too deeply"]);
}

#[test]
fn one_value_that_does_not_fit_can_be_caught() {
    let source = "big: 2000000000 * ;\n'a *big try drop zf print";
    assert_prints("rppy", source, "0\n");
}

const NESTED: &str = "wrap: uspush '[] uspop listcre ;\nnested: 1000000 i= 0 *wrap iloop ;\n";

#[test]
fn data_nested_a_million_deep_can_be_dropped() {
    assert_prints("rppy", &format!("{NESTED}nested drop 'done print"), "done\n");
}

#[test]
fn walking_deep_or_cyclic_data_fails_cleanly() {
    let walks =
        "text: str ;\nsame: listexp == ;\njson: jsdumps ;\nreport: try drop zf print cleards ;\n";
    let deep = "nested dup uspush *text report uspop dup uspush *json report '[] uspop nested listcre *same report";
    assert_prints("rppy", &format!("{NESTED}{walks}{deep}"), "0\n0\n0\n");
    let cyclic = "a: [] ;\nb: [] ;\na a append print b b append drop a *json report '[] a b listcre *same report";
    assert_prints("rppy", &format!("{walks}{cyclic}"), "[[...]]\n0\n0\n");
}

#[test]
fn the_other_languages_drop_and_compare_deep_data() {
    let rpn = "/deep {0 1000000 {[ exch ]} repeat} def deep deep eq print";
    assert_prints("rpn", rpn, "true\n");
    let rplpp = "0 \"i\" = 0 :wrap 1 ] i 1 + \"i\" = i 1000000 [LT] ?>wrap .NL";
    assert_prints("rplpp", rplpp, "0\n");
    let codswallop = "#0 'i' STO #0 :: #1 >LST i #1 + 'i' STO i #1000000 < ; REP >STR LEN DISP";
    assert_prints("codswallop", codswallop, "4000002\n");
    assert_stops("newrpl", "« 0 1 1000000 START 1 →LIST NEXT » 'N' STO N DROP N N ==", "nested");
}

#[test]
fn an_error_is_reported_whatever_is_on_the_stack() {
    let source = "double: uspush '[] uspop dup listcre ;\n40 i= 0 *double iloop 1 0 /";
    assert_stops("rppy", source, "(too large to show) 1 0");
}

/// These keys share their low bits, their high bits or CPython's hash. A table that they defeated
/// would take 10^11 steps, which the harness counts as a hang.
#[test]
fn keys_chosen_to_collide_do_not_stall_a_dict() {
    let source = "step: 0 ;\nadd: i step * 0 put i++ ;\nfill: *step = 300000 i= {} copy nip *add iloop len print ;\n\
                  1<<32 fill 1 fill 2**61-1 fill 1<<64 fill";
    assert_prints("rppy", source, &"300000\n".repeat(4));
}

#[test]
fn compile_time_evaluation_is_bounded() {
    for token in ["9**9**9**9", "[0]*10**12", "sum(range(10**15))", "[0for(x)in(range(10**12))]"] {
        let outcome = Sandbox::default().write("main.rpp", token).rppc(&["check", "main.rpp"]);
        outcome.assert_fails(1, &["main.rpp:1:1", "too large"]);
    }
}

#[test]
fn deeply_nested_source_is_refused_or_works() {
    for (language, open, close) in [
        ("rppy", "[", "]"),
        ("rppy", "-", "1"),
        ("rppy", "if ", "then "),
        ("rpn", "{", "}"),
        ("rplpp", "wd-begin ", "wd-end x "),
        ("codswallop", ":: ", "; "),
        ("codswallop", "{ ", "} "),
        ("newrpl", "« ", "» "),
        ("newrpl", "{ ", "} "),
        ("newrpl", "IF 1 THEN ", "END "),
    ] {
        let sandbox = Sandbox::default();
        sandbox.write("main", open.repeat(100_000) + &close.repeat(100_000));
        let outcome = sandbox.rppc(&["check", "--lang", language, "main"]);
        if outcome.status != 0 {
            outcome.assert_fails(1, &["main:1:"]);
        }
    }
}

#[test]
fn an_endless_source_is_refused() {
    let outcome = Sandbox::default().rppc(&["check", "--lang", "rppy", "/dev/zero"]);
    outcome.assert_fails(1, &["64 MiB at most"]);
}

#[test]
fn an_endless_line_of_input_is_refused() {
    let sandbox = Sandbox::default();
    for source in ["input", "stdin readline", "stdin read"] {
        sandbox.write("main.rpp", source);
        let outcome = sandbox.shell("ulimit -v 1000000; rppc run --interp main.rpp < /dev/zero");
        outcome.assert_fails(1, &["error"]);
    }
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let sandbox = Sandbox::default();
    sandbox.write("many.rpp", (0..150).map(|n| format!("unknown{n}\n")).collect::<String>());
    sandbox.rppc(&["check", "many.rpp"]).assert_fails(1, &["many.rpp:100:1", "50 more not shown"]);
    let outcome = sandbox.write("long.rpp", "é".repeat(100_000)).rppc(&["check", "long.rpp"]);
    assert!(outcome.status == 1 && outcome.stderr.len() < 10_000, "{}", outcome.stderr.len());
}
