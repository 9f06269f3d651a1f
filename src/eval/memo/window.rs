//! A vector whose first index is anywhere, and which grows at both ends.

pub struct OffsetVec<T> {
    pub start: i64,
    pub items: Vec<T>,
}

impl<T> OffsetVec<T> {
    pub fn at(start: i64) -> Self {
        Self { start, items: Vec::new() }
    }

    #[inline]
    pub fn offset(&self, index: i64) -> usize {
        index.wrapping_sub(self.start) as usize
    }

    #[inline]
    pub fn get(&self, index: i64) -> Option<&T> {
        self.items.get(self.offset(index))
    }

    #[inline]
    pub fn get_mut(&mut self, index: i64) -> Option<&mut T> {
        let offset = self.offset(index);
        self.items.get_mut(offset)
    }

    /// The place for `index`, if reaching it takes no more than the `spare` new places.
    #[inline]
    pub fn reach(&mut self, index: i64, spare: &mut i64, blank: impl FnMut() -> T) -> Option<&mut T> {
        if self.offset(index) >= self.items.len() {
            self.grow(index, spare, blank)?;
        }
        self.get_mut(index)
    }

    #[inline(never)]
    fn grow(&mut self, index: i64, spare: &mut i64, blank: impl FnMut() -> T) -> Option<()> {
        let (length, offset) = (self.items.len() as i64, index.checked_sub(self.start)?);
        let needed = if offset < 0 { offset.checked_neg()? } else { (offset - length).checked_add(1)? };
        if needed > *spare {
            return None;
        }
        if offset < 0 {
            // Growing downward moves everything, so leave room; but few recurrences go below 0.
            let room = if index >= 0 { length.min(index) } else { length };
            self.start = index.checked_sub(room)?;
            self.items.splice(..0, std::iter::repeat_with(blank).take((needed + room) as usize));
        } else {
            self.items.resize_with(offset as usize + 1, blank);
        }
        *spare -= needed;
        Some(())
    }
}
