//! Takes a module through the optimiser and the code generator.

use crate::ir::Module;
use crate::source::Sources;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub optimise: bool,
    /// Use every feature of this machine's processor, not just baseline x86-64.
    pub native_cpu: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Product {
    Ir,
    Clif,
    Asm,
    /// An object file that defines `main` and needs only the runtime.
    Object,
}

pub fn compile(
    module: Module,
    _: &Sources,
    _: Options,
    product: Product,
) -> Result<Vec<u8>, String> {
    match product {
        Product::Ir => Ok(module.to_string().into_bytes()),
        _ => Err("there is no code generator".to_owned()),
    }
}
