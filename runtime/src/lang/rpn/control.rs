//! The control operators. Those without a function become branches and loops in the compiler.

use crate::{Error, Result, words};

words! {
    pub static TABLE in rpn;
    IF "if" "( bool procedure -- )" "Run the procedure if the bool is true.";
    IFELSE "ifelse" "( bool then else -- )" "Run the first procedure if the bool is true, and else the second.";
    LOOP "loop" "( procedure -- )" "Run the procedure again and again, until `exit`.";
    REPEAT "repeat" "( count procedure -- )" "Run the procedure that many times.";
    FOR "for" "( first step limit procedure -- )" "Push each value from the first up to the limit, and run the procedure on it.";
    EXIT "exit" "( -- )" "Leave the innermost running loop, if there is one.";
    QUIT "quit" "( -- ! )" "End the program with status 0, saving no state file." =
        || -> Result<()> { Err(Error::exit(0)) };
    ERROR "error" "( -- ! )" "Fail." =
        || -> Result<()> { Err(Error::new("the program raised an error")) };
    NOOP "noop" "( -- )" "Do nothing.";
}
