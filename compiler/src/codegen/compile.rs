//! Runs Cranelift on each function as it is lowered, on every core.

use std::sync::Mutex;
use std::sync::mpsc::{self, TrySendError};
use std::thread;

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::{Context, ir as clif};
use cranelift_module::{FuncId, ModuleReloc};

use super::{Result, Target};
use crate::ir::SiteId;

const MAX_THREADS: usize = 8;
/// Cranelift's IR is large, so only a few functions wait in it.
const MAX_WAITING: usize = 16;

pub struct Job {
    pub id: FuncId,
    pub name: String,
    pub function: clif::Function,
    pub optimise: bool,
}

pub struct Compiled {
    pub id: FuncId,
    pub name: String,
    pub alignment: u64,
    pub code: Vec<u8>,
    pub relocations: Vec<ModuleReloc>,
    /// The offset at which the code of each site starts, if the function was lowered with them.
    pub sites: Vec<(u32, SiteId)>,
    /// Empty unless it was asked for.
    pub assembly: String,
}

pub struct Compiler {
    pub optimising: OwnedTargetIsa,
    hasty: OwnedTargetIsa,
    keep_assembly: bool,
}

impl Compiler {
    pub fn new(target: Target, native_cpu: bool, keep_assembly: bool) -> Result<Self> {
        Ok(Self {
            optimising: target.isa("speed", native_cpu)?,
            hasty: target.isa("none", native_cpu)?,
            keep_assembly,
        })
    }

    /// The results are in the order of their ids, whichever thread made them.
    pub fn compile_all(&self, jobs: impl Iterator<Item = Job>) -> Result<Vec<Compiled>> {
        let (sender, receiver) = mpsc::sync_channel(MAX_WAITING);
        let receiver = Mutex::new(receiver);
        let take_jobs = || {
            let mut context = Context::new();
            let jobs = std::iter::from_fn(|| receiver.lock().ok()?.recv().ok());
            jobs.map(|job| self.compile(&mut context, job)).collect::<Vec<_>>()
        };
        let mut done = Vec::new();
        thread::scope(|scope| {
            let threads = thread::available_parallelism().map_or(1, usize::from).min(MAX_THREADS);
            let spawn = |_| thread::Builder::new().spawn_scoped(scope, take_jobs).ok();
            let helpers: Vec<_> = (1..threads).filter_map(spawn).collect();
            let mut context = Context::new();
            for job in jobs {
                if let Err(TrySendError::Full(job) | TrySendError::Disconnected(job)) =
                    sender.try_send(job)
                {
                    done.push(self.compile(&mut context, job));
                }
            }
            drop(sender);
            done.extend(take_jobs());
            for helper in helpers {
                done.extend(helper.join().unwrap_or_else(|_| vec![Err("Cranelift failed".into())]));
            }
        });
        let mut done = done.into_iter().collect::<Result<Vec<_>>>()?;
        done.sort_by_key(|compiled| compiled.id);
        Ok(done)
    }

    fn compile(
        &self,
        context: &mut Context,
        Job { id, name, function, optimise }: Job,
    ) -> Result<Compiled> {
        context.clear();
        context.func = function;
        context.set_disasm(self.keep_assembly);
        let (isa, alignment) = if optimise { (&self.optimising, 64) } else { (&self.hasty, 16) };
        let outcome = context.compile(&**isa, &mut ControlPlane::default());
        outcome.map_err(|error| format!("in `{name}`: {:?}", error.inner))?;
        let compiled = context.take_compiled_code().ok_or("a function was not compiled")?;
        let relocation = |entry| ModuleReloc::from_mach_reloc(entry, &context.func, id);
        let located = compiled.buffer.get_srclocs_sorted().iter().filter(|it| !it.loc.is_default());
        Ok(Compiled {
            id,
            sites: located.map(|it| (it.start, SiteId(it.loc.bits()))).collect(),
            alignment,
            code: compiled.buffer.data().to_vec(),
            relocations: compiled.buffer.relocs().iter().map(relocation).collect(),
            assembly: compiled.vcode.map(|text| format!("{name}:\n{text}\n")).unwrap_or_default(),
            name,
        })
    }
}
