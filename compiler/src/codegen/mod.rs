//! Lowers the SSA form to Cranelift's IR, and that to an object file.

mod call;
mod data;
mod float;
mod function;
mod heap;
mod int;
mod primitive;
mod start;
mod symbols;
mod value;

use std::fmt::Write;
use std::sync::Mutex;

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{Context, ir as clif};
use cranelift_module::{FuncId, Module as _, ModuleReloc};
use cranelift_object::{ObjectBuilder, ObjectModule};

use self::symbols::Symbols;
use crate::source::Sources;
use crate::{ir, ssa};

/// A program in Cranelift's IR.
pub struct Unit {
    object: ObjectModule,
    jobs: Vec<Job>,
    optimising: OwnedTargetIsa,
    hasty: OwnedTargetIsa,
}

struct Job {
    id: FuncId,
    name: String,
    context: Context,
    optimise: bool,
}

impl Job {
    fn new(id: FuncId, name: &str, function: clif::Function, optimise: bool) -> Self {
        Self { id, name: name.to_owned(), context: Context::for_function(function), optimise }
    }
}

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

impl Unit {
    pub fn lower(
        program: &ssa::Program,
        module: &ir::Module,
        sources: &Sources,
        native_cpu: bool,
    ) -> Result<Self> {
        let (optimising, hasty) = (target("speed", native_cpu)?, target("none", native_cpu)?);
        let names = cranelift_module::default_libcall_names();
        let object = ObjectModule::new(ObjectBuilder::new(optimising.clone(), "program", names)?);
        let mut symbols = Symbols::new(object, program)?;
        let mut jobs = Vec::new();
        for (routine, function) in program.routines.iter() {
            let lowered = function::lower(function, &mut symbols);
            jobs.push(Job::new(
                symbols.routine(routine),
                &function.name,
                lowered,
                function.specialised,
            ));
        }
        jobs.extend(start::define(program, module, sources, &mut symbols)?);
        Ok(Self { object: symbols.object, jobs, optimising, hasty })
    }

    pub fn clif(&self) -> String {
        self.jobs.iter().fold(String::new(), |mut text, job| {
            _ = writeln!(text, "; {}\n{}", job.name, job.context.func.display());
            text
        })
    }

    pub fn assembly(mut self) -> Result<String> {
        self.jobs.iter_mut().for_each(|job| job.context.set_disasm(true));
        self.compile()?;
        let mut text = String::new();
        for job in &self.jobs {
            let code = job.context.compiled_code().and_then(|code| code.vcode.as_deref());
            _ = writeln!(text, "{}:\n{}", job.name, code.unwrap_or_default());
        }
        Ok(text)
    }

    pub fn object(mut self) -> Result<Vec<u8>> {
        self.compile()?;
        for Job { id, context, .. } in &self.jobs {
            let buffer = &context.compiled_code().ok_or("a function was not compiled")?.buffer;
            let relocation = |entry| ModuleReloc::from_mach_reloc(entry, &context.func, *id);
            let relocations: Vec<_> = buffer.relocs().iter().map(relocation).collect();
            self.object.define_function_bytes(*id, 64, buffer.data(), &relocations)?;
        }
        Ok(self.object.finish().emit()?)
    }

    /// Compiles the functions on every core, the largest first.
    fn compile(&mut self) -> Result<()> {
        let mut waiting: Vec<_> = self.jobs.iter_mut().collect();
        waiting.sort_by_key(|job| job.context.func.dfg.num_insts());
        let threads =
            std::thread::available_parallelism().map_or(1, usize::from).min(waiting.len() / 4);
        let waiting = Mutex::new(waiting);
        let work = || -> Result<()> {
            while let Some(job) = waiting.lock().ok().and_then(|mut jobs| jobs.pop()) {
                let isa = if job.optimise { &self.optimising } else { &self.hasty };
                let outcome = job.context.compile(&**isa, &mut ControlPlane::default());
                outcome.map_err(|error| format!("in `{}`: {:?}", job.name, error.inner))?;
            }
            Ok(())
        };
        std::thread::scope(|scope| {
            let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
            let helpers: Vec<_> = (1..threads.min(8)).filter_map(spawn).collect();
            work()?;
            helpers
                .into_iter()
                .try_for_each(|helper| helper.join().map_err(|_| "Cranelift failed")?)
        })
    }
}

fn target(opt_level: &str, native_cpu: bool) -> Result<OwnedTargetIsa> {
    let mut flags = settings::builder();
    flags.set("opt_level", opt_level)?;
    flags.set("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" })?;
    flags.set("unwind_info", "false")?;
    // Tail calls need frame pointers, and the pinned register holds the process.
    for flag in
        ["is_pic", "preserve_frame_pointers", "enable_pinned_reg", "enable_multi_ret_implicit_sret"]
    {
        flags.enable(flag)?;
    }
    let mut target = isa::lookup_by_name("x86_64-unknown-linux-gnu")?;
    if native_cpu {
        cranelift_native::infer_native_flags(&mut target)?;
    }
    Ok(target.finish(settings::Flags::new(flags))?)
}
