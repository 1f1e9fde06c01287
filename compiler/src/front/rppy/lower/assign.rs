//! `=`, `+=` and the rest: `( x index -- )`. A failure leaves both on the stack, on either route.

use rpp_runtime::word::Shape;
use rpp_runtime::{Value, Word};

use super::body::{Body, copy_of};
use super::tables::Access;
use crate::ir::{Op, Place};

impl Body<'_> {
    pub fn assign_directly(
        &mut self,
        index: usize,
        variable: Place,
        update: Option<&'static Word>,
    ) {
        self.builder.push(Value::int(index as i64));
        match update {
            None => self.builder.shuffle(Shape::new(2, &[0])),
            Some(update) => {
                self.builder.shuffle(Shape::keeping(2));
                self.builder.load(variable);
                self.combine(update, Shape::new(3, &[2]));
            }
        }
        self.builder.store(variable);
    }

    pub fn assign_by_index(&mut self, update: Option<&'static Word>) {
        match update {
            None => self.builder.shuffle(Shape::keeping(2)),
            Some(update) => {
                self.builder.shuffle(Shape::new(2, &[0, 1, 1]));
                self.builder.emit(Op::Call(self.lowering.table(Access::Load)));
                self.combine(update, Shape::new(3, &[2, 1]));
            }
        }
        self.builder.emit(Op::Call(self.lowering.table(Access::Store)));
    }

    /// `( x index old -- x index new )`, and then `tidy`.
    fn combine(&mut self, update: &'static Word, tidy: Shape) {
        self.builder.shuffle(copy_of(2));
        self.builder.word(update);
        self.builder.shuffle(tidy);
    }
}
