//! Immutable UTF-8 strings that index and append in constant time.
//!
//! A short string keeps its bytes behind its header. A long one is a prefix of a shared
//! [`Buffer`]; appending to the longest prefix writes into the buffer's spare room, whoever else
//! refers to the string.

use std::alloc::{self, Layout};
use std::cell::{Cell, OnceCell, RefCell};
use std::mem::{ManuallyDrop, offset_of};
use std::ops::{Deref, Range};
use std::rc::Rc;
use std::{fmt, ptr, slice};

use super::heap::{self, Block};
use super::{Tag, Value};

const MAX_SHORT_BYTES: usize = 128;
const CHARS_PER_MILESTONE: usize = 16;

#[repr(C)]
pub struct Str {
    start: *const u8,
    bytes: usize,
    chars: usize,
    /// Zero until it is first asked for.
    hash: Cell<u64>,
    buffer: Option<Rc<Buffer>>,
}

struct Buffer {
    /// Never reallocated: strings point into it.
    text: RefCell<String>,
    /// The byte offset of every sixteenth character, as far as indexing has reached.
    milestones: RefCell<Vec<usize>>,
}

impl Value {
    #[inline]
    pub fn str(text: &str) -> Self {
        if text.len() > MAX_SHORT_BYTES {
            return Self::string(text.to_owned());
        }
        short(text, "", count_chars(text))
    }

    /// A string of these bytes, if they are ASCII. One look at them then serves for everything.
    #[inline]
    pub(crate) fn ascii(bytes: &[u8]) -> Option<Self> {
        // SAFETY: ASCII is UTF-8.
        let text = bytes.is_ascii().then(|| unsafe { str::from_utf8_unchecked(bytes) })?;
        Some(match text.len() {
            length @ ..=MAX_SHORT_BYTES => short(text, "", length),
            length => whole_of(Buffer::new(text.to_owned()), length),
        })
    }

    pub fn string(text: String) -> Self {
        if text.len() <= MAX_SHORT_BYTES {
            return Self::str(&text);
        }
        let chars = count_chars(&text);
        whole_of(Buffer::new(text), chars)
    }

    #[inline]
    pub fn char(character: char) -> Self {
        let make = || short(character.encode_utf8(&mut [0; 4]), "", 1);
        let keep = || heap::uncounted(make);
        ASCII.with(|made| {
            made.get(character as usize).map_or_else(make, |cell| cell.get_or_init(keep).clone())
        })
    }
}

impl Value {
    /// This string followed by `suffix`, in its own block if nothing else refers to that.
    #[inline(always)]
    pub(crate) fn append_text(mut self, suffix: &str) -> Self {
        if self.grow_in_place(suffix) {
            return self;
        }
        self.as_str().map(|text| text.concat(suffix)).unwrap_or(self)
    }

    /// Appends, if this is the only reference to a string that has the room.
    #[inline(always)]
    pub(crate) fn grow_in_place(&mut self, suffix: &str) -> bool {
        let Some(text) = self.as_str() else { return false };
        let (before, bytes) = (text.bytes, text.bytes + suffix.len());
        let has_room = match &text.buffer {
            _ if !self.is_unique() => false,
            None => bytes <= room_for(before),
            Some(buffer) => buffer.extend(before, suffix),
        };
        if !has_room {
            return false;
        }
        // SAFETY: this is the only reference, and a short string's room follows its header.
        unsafe {
            let block = self.bits as *mut Block<Str>;
            let text = &mut (*block).contents;
            if text.buffer.is_none() {
                let end = block.add(1).cast::<u8>().add(before);
                copy_text(suffix, end);
            }
            (text.bytes, text.chars) = (bytes, text.chars + count_chars(suffix));
            text.hash.set(0);
        }
        true
    }
}

thread_local! {
    /// Programs that walk through text make the same few strings over and over.
    static ASCII: ManuallyDrop<[OnceCell<Value>; 128]> = const { ManuallyDrop::new([const { OnceCell::new() }; 128]) };
}

impl Str {
    /// How far the count of characters lies from the address in a string's value.
    pub const CHARS_OFFSET: usize = offset_of!(Block<Self>, contents.chars);
    /// Likewise for the count of bytes, and for their address.
    pub const BYTES_OFFSET: usize = offset_of!(Block<Self>, contents.bytes);
    pub const START_OFFSET: usize = offset_of!(Block<Self>, contents.start);

    #[inline]
    pub fn as_str(&self) -> &str {
        // SAFETY: the bytes are UTF-8, live as long as the header and never change.
        unsafe { str::from_utf8_unchecked(slice::from_raw_parts(self.start, self.bytes)) }
    }

    #[inline]
    pub fn char_count(&self) -> usize {
        self.chars
    }

    #[inline]
    pub fn is_ascii(&self) -> bool {
        self.chars == self.bytes
    }

    #[inline]
    pub fn char_at(&self, index: usize) -> Option<char> {
        if index >= self.chars {
            return None;
        }
        self[self.byte_offset(index)..].chars().next()
    }

    /// An ASCII string with each byte changed to another, or nothing for any other string.
    #[inline]
    pub(crate) fn map_ascii(&self, mut change: impl FnMut(u8) -> u8) -> Option<Value> {
        if !self.is_ascii() {
            return None;
        }
        let changed = self.bytes().map(|byte| change(byte & 0x7f) & 0x7f);
        if self.bytes > MAX_SHORT_BYTES {
            // SAFETY: ASCII is UTF-8.
            let text = unsafe { String::from_utf8_unchecked(changed.collect()) };
            return Some(whole_of(Buffer::new(text), self.chars));
        }
        let copy = short(self, "", self.chars);
        // SAFETY: nothing else has seen the copy, whose bytes lie in its own block and stay ASCII.
        let room =
            unsafe { slice::from_raw_parts_mut(copy.as_str()?.start.cast_mut(), self.bytes) };
        room.iter_mut().zip(changed).for_each(|(byte, new)| *byte = new);
        Some(copy)
    }

    /// The characters in `range`, which must lie within the string.
    #[inline]
    pub fn slice(&self, range: Range<usize>) -> &str {
        &self[self.byte_offset(range.start)..self.byte_offset(range.end)]
    }

    /// A string of some of this one's characters, which need no counting if those are ASCII.
    #[inline(always)]
    pub(crate) fn part(&self, part: &str) -> Value {
        if !self.is_ascii() || part.len() > MAX_SHORT_BYTES {
            return Value::str(part);
        }
        debug_assert!(part.is_ascii());
        short(part, "", part.len())
    }

    /// Where the character at `index` starts; the length in bytes for one past the last.
    #[inline]
    pub fn byte_offset(&self, index: usize) -> usize {
        if self.is_ascii() { index } else { self.search_offset(index) }
    }

    fn search_offset(&self, index: usize) -> usize {
        let advance = |from: usize, chars: usize| {
            self[from..].char_indices().nth(chars).map_or(self.bytes, |(offset, _)| from + offset)
        };
        let Some(buffer) = &self.buffer else { return advance(0, index) };
        let wanted = index.min(self.chars) / CHARS_PER_MILESTONE;
        let mut milestones = buffer.milestones.borrow_mut();
        while milestones.len() <= wanted {
            let next = milestones.last().map_or(0, |&last| advance(last, CHARS_PER_MILESTONE));
            milestones.push(next);
        }
        advance(milestones[wanted], index - wanted * CHARS_PER_MILESTONE)
    }

    /// This string followed by `suffix`, in amortised time proportional to the suffix.
    pub fn concat(&self, suffix: &str) -> Value {
        let (bytes, chars) = (self.bytes + suffix.len(), self.chars + count_chars(suffix));
        if bytes <= MAX_SHORT_BYTES {
            return short(self, suffix, chars);
        }
        let mut capacity = bytes;
        if let Some(buffer) = &self.buffer {
            if buffer.extend(self.bytes, suffix) {
                return whole_of(buffer.clone(), chars);
            }
            if buffer.text.borrow().len() == self.bytes {
                capacity += bytes / 2;
            }
        }
        let mut text = String::with_capacity(capacity);
        text.extend([self, suffix]);
        whole_of(Buffer::new(text), chars)
    }

    /// Zero if it has not been asked for.
    #[inline]
    pub(super) fn known_hash(&self) -> u64 {
        self.hash.get()
    }

    #[inline(always)]
    pub(super) fn hash_with(&self, hash: impl FnOnce(&[u8]) -> u64) -> u64 {
        if self.hash.get() == 0 {
            self.hash.set(hash(self.as_bytes()));
        }
        self.hash.get()
    }
}

impl Buffer {
    /// Appends to a prefix of `bytes`, if that is the longest and there is room.
    #[inline(always)]
    fn extend(&self, bytes: usize, suffix: &str) -> bool {
        let mut text = self.text.borrow_mut();
        let fits = text.len() == bytes && bytes + suffix.len() <= text.capacity();
        match *suffix.as_bytes() {
            _ if !fits => {}
            [ascii] => text.push(char::from(ascii & 0x7f)),
            _ => text.push_str(suffix),
        }
        fits
    }

    fn new(text: String) -> Rc<Self> {
        Rc::new(Self { text: RefCell::new(text), milestones: RefCell::default() })
    }
}

#[inline]
fn count_chars(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.chars().count() }
}

/// Allocators round sizes up, so a short string may as well have the rest to grow into.
#[inline]
fn room_for(bytes: usize) -> usize {
    bytes.max(1).next_multiple_of(16)
}

/// Allocates a header with `inline_bytes` of room behind it, and returns it with that room.
#[inline]
fn allocate(inline_bytes: usize) -> (*mut Block<Str>, *mut u8) {
    heap::note_allocation();
    // SAFETY: the layout is not empty, and the room starts where the header ends.
    unsafe {
        let block = alloc::alloc(layout(inline_bytes)).cast::<Block<Str>>();
        if block.is_null() {
            alloc::handle_alloc_error(layout(inline_bytes));
        }
        (block, block.add(1).cast())
    }
}

#[inline]
fn layout(inline_bytes: usize) -> Layout {
    let header = Layout::new::<Block<Str>>();
    // SAFETY: the size is at most a header and `MAX_SHORT_BYTES`.
    unsafe { Layout::from_size_align_unchecked(header.size() + inline_bytes, header.align()) }
}

#[inline(always)]
fn short(head: &str, tail: &str, chars: usize) -> Value {
    let bytes = head.len() + tail.len();
    let (block, room) = allocate(room_for(bytes));
    let contents = Str { start: room, bytes, chars, hash: Cell::new(0), buffer: None };
    // SAFETY: the block is fresh and has room for both parts.
    unsafe {
        copy_text(head, room);
        copy_text(tail, room.add(head.len()));
        block.write(Block { count: Cell::new(1), contents });
    }
    Value::from_parts(Tag::Str, block as u64)
}

/// Most strings are so short that two overlapping moves beat a call.
///
/// # Safety
/// There must be room for the text at `to`.
#[inline(always)]
unsafe fn copy_text(text: &str, to: *mut u8) {
    let (from, bytes) = (text.as_ptr(), text.len());
    // SAFETY: the caller's promise; each piece lies within the text.
    let both_ends = |width: usize| unsafe {
        ptr::copy_nonoverlapping(from, to, width);
        ptr::copy_nonoverlapping(from.add(bytes - width), to.add(bytes - width), width);
    };
    match bytes {
        0 => {}
        1 => both_ends(1),
        2..4 => both_ends(2),
        4..8 => both_ends(4),
        8..=16 => both_ends(8),
        // SAFETY: the caller's promise.
        _ => unsafe { ptr::copy_nonoverlapping(from, to, bytes) },
    }
}

fn whole_of(buffer: Rc<Buffer>, chars: usize) -> Value {
    let (start, bytes) = {
        let text = buffer.text.borrow();
        (text.as_ptr(), text.len())
    };
    let contents = Str { start, bytes, chars, hash: Cell::new(0), buffer: Some(buffer) };
    let (block, _) = allocate(0);
    // SAFETY: the block is fresh.
    unsafe { block.write(Block { count: Cell::new(1), contents }) };
    Value::from_parts(Tag::Str, block as u64)
}

/// # Safety
/// `address` must be a string's block that nothing refers to any more.
#[inline]
pub(super) unsafe fn free(address: u64) {
    // SAFETY: the caller's promise; the layout is the one that `allocate` used.
    unsafe {
        let text = (address as *mut Block<Str>).read().contents;
        let inline_bytes = if text.buffer.is_some() { 0 } else { room_for(text.bytes) };
        alloc::dealloc(address as *mut u8, layout(inline_bytes));
    }
}

impl Deref for Str {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl PartialEq for Str {
    /// Most comparisons are settled without a call.
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        let (mine, theirs) = (self.as_bytes(), other.as_bytes());
        mine.len() == theirs.len()
            && mine.first() == theirs.first()
            && (mine.len() <= 1 || mine == theirs)
    }
}

impl fmt::Display for Str {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.as_str().fmt(f)
    }
}
