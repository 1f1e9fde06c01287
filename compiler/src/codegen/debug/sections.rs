//! Writes DWARF into an object file, with the relocations that it needs.

use std::collections::HashMap;

use cranelift_object::object::write::{Object, Relocation, SymbolId};
use cranelift_object::object::{RelocationEncoding, RelocationFlags, RelocationKind, SectionKind};
use gimli::LittleEndian;
use gimli::write::{DwarfUnit, EndianVec, RelocateWriter, RelocationTarget, Sections};

use crate::codegen::Result;

#[derive(Clone)]
struct Section {
    bytes: EndianVec<LittleEndian>,
    relocations: Vec<gimli::write::Relocation>,
}

impl RelocateWriter for Section {
    type Writer = EndianVec<LittleEndian>;

    fn writer(&self) -> &Self::Writer {
        &self.bytes
    }

    fn writer_mut(&mut self) -> &mut Self::Writer {
        &mut self.bytes
    }

    fn relocate(&mut self, relocation: gimli::write::Relocation) {
        self.relocations.push(relocation);
    }
}

/// The addresses in `dwarf` name their symbols by position in `symbols`.
pub fn write(dwarf: &mut DwarfUnit, object: &mut Object, symbols: &[SymbolId]) -> Result<()> {
    let mut sections =
        Sections::new(Section { bytes: EndianVec::new(LittleEndian), relocations: Vec::new() });
    dwarf.write(&mut sections)?;
    let mut placed = HashMap::new();
    sections.for_each(|name, section| -> Result<()> {
        if !section.bytes.slice().is_empty() {
            let id = object.add_section(Vec::new(), name.name().into(), SectionKind::Debug);
            object.set_section_data(id, section.bytes.slice().to_vec(), 1);
            placed.insert(name, id);
        }
        Ok(())
    })?;
    sections.for_each(|name, section| {
        for relocation in &section.relocations {
            let symbol = match relocation.target {
                RelocationTarget::Symbol(position) => symbols[position],
                RelocationTarget::Section(target) => object.section_symbol(placed[&target]),
            };
            let (kind, encoding) = (RelocationKind::Absolute, RelocationEncoding::Generic);
            let flags = RelocationFlags::Generic { kind, encoding, size: 8 * relocation.size };
            let (offset, addend) = (relocation.offset as u64, relocation.addend);
            object.add_relocation(placed[&name], Relocation { offset, symbol, addend, flags })?;
        }
        Ok(())
    })
}
