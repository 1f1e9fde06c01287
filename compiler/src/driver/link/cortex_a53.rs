//! Avoids erratum 843419 of the Cortex-A53, as other linkers do and Wild does not.
//!
//! That processor may load or store at a wrong address if an `adrp` in the last eight bytes of a
//! page is followed by one access to memory, and then by another that uses its result. Such an
//! `adrp` moves to a veneer, with a branch there and one back.

use cranelift_object::object as writing;
use libwild::error::{Context, Result};
use object::{Object, ObjectSection, SectionKind};

const VENEERS: &str = ".veneers";
const VENEER_BYTES: usize = 8;
const PAGE: usize = 4096;
/// A page needs one veneer at most, and about one in a hundred does.
const VENEERS_FOR_RUNTIME: usize = 256;

/// An object file that only reserves room for the veneers.
pub fn reserve_veneers(program: &[u8]) -> Result<Vec<u8>> {
    use writing::elf::{SHF_ALLOC, SHF_EXECINSTR, SHF_GNU_RETAIN};
    use writing::{Architecture, BinaryFormat, Endianness, SectionFlags};
    let mut object =
        writing::write::Object::new(BinaryFormat::Elf, Architecture::Aarch64, Endianness::Little);
    let section = object.add_section(Vec::new(), VENEERS.into(), writing::SectionKind::Text);
    let section = object.section_mut(section);
    section.set_data(vec![0; (program.len() / PAGE + VENEERS_FOR_RUNTIME) * VENEER_BYTES], 8);
    section.flags =
        SectionFlags::Elf { sh_flags: (SHF_ALLOC | SHF_EXECINSTR | SHF_GNU_RETAIN).into() };
    Ok(object.write()?)
}

/// All code is in one segment, whose pages start where the file's do, so offsets serve as addresses.
pub fn repair(executable: &mut [u8]) -> Result {
    let file = object::File::parse(&*executable)?;
    let extent = |section: object::Section| {
        section.file_range().map_or(0..0, |(start, size)| start as usize..(start + size) as usize)
    };
    let veneers = file.section_by_name(VENEERS).context("the veneers are lost")?;
    let mut veneers = extent(veneers).step_by(VENEER_BYTES);
    let code = file.sections().filter(|section| section.kind() == SectionKind::Text).map(extent);
    let page_ends = code.flat_map(|code| code.step_by(4)).filter(|at| at % PAGE >= PAGE - 8);
    for at in Vec::from_iter(page_ends.filter(|&at| is_hazard(&executable[at..]))) {
        move_out(executable, at, veneers.next().context("there are too few veneers")?);
    }
    Ok(())
}

fn is_hazard(code: &[u8]) -> bool {
    let Some(code) = code.as_chunks().0.first_chunk::<4>() else { return false };
    let [first, second, third, fourth] = code.map(u32::from_le_bytes);
    let is_adrp = first & 0x9f00_0000 == 0x9000_0000;
    let is_access = second & 0x0a00_0000 == 0x0800_0000;
    let uses_page = |word: u32| word & 0x3b00_0000 == 0x3900_0000 && word >> 5 & 31 == first & 31;
    is_adrp && is_access && (uses_page(third) || uses_page(fourth))
}

fn move_out(executable: &mut [u8], at: usize, veneer: usize) {
    let words = executable.as_chunks_mut().0;
    let adrp = u32::from_le_bytes(words[at / 4]);
    // The distance in pages has its two low bits at 29, and the other 19 at 5.
    let pages = (adrp >> 5 << 2 | adrp >> 29 & 3)
        .wrapping_add((at / PAGE).wrapping_sub(veneer / PAGE) as u32);
    let adrp = adrp & 0x9f00_001f | (pages & 3) << 29 | (pages >> 2 & 0x7_ffff) << 5;
    let branch =
        |from: usize, to: usize| 0x1400_0000 | (to.wrapping_sub(from) / 4) as u32 & 0x3ff_ffff;
    for (place, word) in
        [(at, branch(at, veneer)), (veneer, adrp), (veneer + 4, branch(veneer + 4, at + 4))]
    {
        words[place / 4] = word.to_le_bytes();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_moved_adrp_gives_the_same_page() {
        // adrp x1, .+0x5000; str x2, [sp]; ldr x0, [x1]; nop
        let hazard = [0xb000_0021, 0xf900_03e2, 0xf940_0020, 0xd503_201f_u32];
        let mut code = vec![0; 8 * PAGE];
        code[0xff8..][..16].copy_from_slice(hazard.map(u32::to_le_bytes).as_flattened());
        assert!(is_hazard(&code[0xff8..]) && !is_hazard(&code[0xffc..]));

        move_out(&mut code, 0xff8, 0x7000);
        let word = |at: usize| u32::from_le_bytes(code.as_chunks().0[at / 4]);
        // b 0x7000; adrp x1, .-0x2000; b 0xffc
        assert_eq!([0xff8, 0x7000, 0x7004].map(word), [0x1400_1802, 0xd0ff_ffe1, 0x17ff_e7fe]);
    }
}
