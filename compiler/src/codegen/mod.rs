//! Lowers the SSA form to Cranelift's IR, and that to an object file.

mod call;
mod compile;
mod data;
mod float;
mod function;
mod heap;
mod int;
mod primitive;
mod start;
mod symbols;
mod value;

use cranelift_module::Module as _;
use cranelift_object::{ObjectBuilder, ObjectModule};

use self::compile::{Compiler, Job};
use self::symbols::Symbols;
use crate::driver::backend::Product;
use crate::source::Sources;
use crate::{ir, ssa};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

pub fn generate(
    program: &ssa::Program,
    module: &ir::Module,
    sources: &Sources,
    native_cpu: bool,
    product: Product,
) -> Result<Vec<u8>> {
    let compiler = Compiler::new(native_cpu, product == Product::Asm)?;
    let builder = ObjectBuilder::new(
        compiler.optimising.clone(),
        "program",
        cranelift_module::default_libcall_names(),
    )?;
    let mut symbols = Symbols::new(ObjectModule::new(builder), program)?;
    let lower = |(routine, function): (_, &ssa::Function)| Job {
        id: symbols.routine(routine),
        name: function.name.clone(),
        function: function::lower(function, &mut symbols),
        optimise: function.specialised,
    };
    let jobs = program.routines.iter().map(lower);
    if product == Product::Clif {
        return Ok(jobs
            .flat_map(|job| format!("; {}\n{}\n", job.name, job.function.display()).into_bytes())
            .collect());
    }
    let mut functions = compiler.compile_all(jobs)?;
    functions.extend(
        compiler.compile_all(start::define(program, module, sources, &mut symbols)?.into_iter())?,
    );
    if product == Product::Asm {
        return Ok(functions
            .into_iter()
            .flat_map(|function| function.assembly.into_bytes())
            .collect());
    }
    for function in functions {
        symbols.object.define_function_bytes(
            function.id,
            function.alignment,
            &function.code,
            &function.relocations,
        )?;
    }
    Ok(symbols.object.finish().emit()?)
}
