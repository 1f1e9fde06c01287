//! Copies of the whole stack, which a program can go back to.

use super::operand::{check_elements, positive};
use crate::{Env, Error, Result, Stack, Value, words};

words! {
    pub static TABLE in newrpl;
    STKPUSH "STKPUSH" "( ... -- ... )" "Take a snapshot of the stack." = take;
    STKNEW "STKNEW" "( ... -- )" "Take a snapshot, and clear the stack." =
        |stack: &mut Stack, env: &mut Env| take(stack, env).map(|()| stack.truncate(0));
    STKPOP "STKPOP" "( ... -- ... )" "Make the newest snapshot the stack, if there is one." =
        |stack: &mut Stack, env: &mut Env| {
            if let Some(snapshot) = env.state::<Snapshots>().pop() {
                stack.edit(|values| *values = snapshot);
            }
        };
    STKDROP "STKDROP" "( -- )" "Forget the newest snapshot, if there is one." =
        |env: &mut Env| drop(env.state::<Snapshots>().pop());
    STKDEPTH "STKDEPTH" "( n -- depth:int )" "Count the objects in the nth newest snapshot." =
        |env: &mut Env, n: &Value| Ok(env.state::<Snapshots>().nth(n)?.len() as i64);
    STKPICK "STKPICK" "( n level -- x )" "Copy an object from the nth newest snapshot." =
        |env: &mut Env, n: &Value, level: &Value| {
            let object = env.state::<Snapshots>().nth(n)?.iter().nth_back(positive(level)? - 1);
            object.cloned().ok_or_else(|| Error::new("the snapshot has no such level"))
        };
}

#[derive(Default)]
struct Snapshots {
    stacks: Vec<Vec<Value>>,
    /// Counts the snapshots and their objects.
    size: usize,
}

impl Snapshots {
    fn pop(&mut self) -> Option<Vec<Value>> {
        self.stacks.pop().inspect(|snapshot| self.size -= snapshot.len() + 1)
    }

    fn nth(&self, n: &Value) -> Result<&Vec<Value>> {
        let snapshot = self.stacks.iter().nth_back(positive(n)? - 1);
        snapshot.ok_or_else(|| Error::new("there is no such snapshot"))
    }
}

fn take(stack: &mut Stack, env: &mut Env) -> Result<()> {
    let snapshots = env.state::<Snapshots>();
    let size = snapshots.size + stack.len() + 1;
    check_elements(size).map_err(|_| Error::new("the snapshots hold too many objects"))?;
    snapshots.stacks.push(stack.to_vec());
    snapshots.size = size;
    Ok(())
}
