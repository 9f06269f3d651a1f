//! Sines, cosines, floors and remainders of linear forms.

use super::reader::{FormulaReader, constant};
use super::term::{Combination, Kernel};
use crate::error::Result;
use crate::expr::sequence::Origin;
use crate::expr::{Constant, Expr, Function, Recurrent, StepRule};
use crate::number::{Elementary, Number};

const LARGEST_MODULUS: i64 = 40;

impl FormulaReader<'_> {
    /// The sine or cosine of `step*m + phase`, for a primitive form m.
    pub(super) fn wave(
        &mut self,
        function: Elementary,
        argument: &Expr,
        slopes: &[Expr],
        phase: &Expr,
    ) -> Result<Option<Combination>> {
        use Elementary::{Cos, Sin};
        let Some(unit) = slopes.iter().find(|slope| !slope.is_zero()) else {
            return Ok(Some(constant(&phase.apply(function)?)?.into()));
        };
        let unit = unit.with_positive_lead()?;
        let Some(line) = self.region.line(&argument.sub(phase)?.div(&unit)?.expand()?)? else { return Ok(None) };
        let content = if self.region.sign(&line).is_lt() { -&line.content() } else { line.content() };
        let (step, index) = (unit.scale(&content)?, self.region.written(&line.scale(&content.recip()?))?);
        let cosine = step.apply(Cos)?;
        if cosine.argument_of(Cos).is_none() {
            // The addition theorem needs no relation between constants here.
            let wave = |reader: &mut Self, function| match step.div(&Constant::Pi.into())?.to_i64() {
                Some(_) if function == Sin => Ok(Combination::ZERO),
                Some(_) => reader.read(&cosine.pow(&index)?),
                None if step.has_minus_sign() => reader.read(&step.mul(&index)?.apply(function)?),
                None => Ok(Kernel::of(step.mul(&index)?.apply(function)?).into()),
            };
            let (other, sign) = if function == Sin { (Cos, 1i64) } else { (Sin, -1) };
            let own = wave(self, function)?.scale(&constant(&phase.apply(Cos)?)?)?;
            let crossed = wave(self, other)?.scale(&constant(&phase.apply(Sin)?.scale(&sign.into())?)?)?;
            return Combination::sum([own, crossed]).map(Some);
        }
        let steps = phase.terms().iter().find_map(|term| term.div(&step).ok()?.as_number().map(Number::floor));
        let steps = Expr::from(steps.unwrap_or_default());
        let formula =
            step.mul(&Expr::from(StepRule::index()))?.add(&phase.sub(&step.mul(&steps)?)?)?.apply(function)?;
        let (sign, formula) = if formula.has_minus_sign() { (-1i64, formula.neg()?) } else { (1, formula) };
        let rule = StepRule::new(
            StepRule::index(),
            vec![Expr::int(-1), cosine.scale(&Number::Small(2))?],
            Expr::int(0),
            None,
        )?;
        let sequence = Recurrent::auxiliary(Origin::Formula(formula), rule);
        self.read(&sequence.at(&index.add(&steps)?)?.scale(&sign.into())?).map(Some)
    }

    /// A floor is a linear form less a remainder, and successive remainders have a constant sum.
    pub(super) fn rounding(&mut self, function: &Function, arguments: &[Expr]) -> Result<Option<Combination>> {
        let floor = |x: Expr| Expr::call(Function::Floor, vec![x]);
        match (function, arguments) {
            (Function::Ceil, [x]) => return self.read(&floor(x.neg()?)?.neg()?).map(Some),
            (Function::Mod, [x, m]) => return self.read(&x.sub(&m.mul(&floor(x.div(m)?)?)?)?).map(Some),
            _ => {}
        }
        let Some(line) = self.region.line(&arguments[0])? else { return Ok(None) };
        let Some(modulus) = line.content().denom().to_i64().filter(|&it| it <= LARGEST_MODULUS) else {
            return Ok(None);
        };
        let scaled = line.scale(&modulus.into());
        let numer = self.region.written(&scaled.with_offset(scaled.offset.floor()))?;
        let remainder = match modulus {
            1 => Expr::int(0),
            2 => Expr::int(1).sub(&Expr::int(-1).pow(&numer)?)?.scale(&Number::fraction(1, 2))?,
            _ => {
                let (others, total) = (vec![Expr::int(-1); modulus as usize - 1], modulus * (modulus - 1) / 2);
                let rule = StepRule::new(StepRule::index(), others, Expr::int(total), None)?;
                let formula = Expr::call(Function::Mod, vec![StepRule::index().into(), Expr::int(modulus)])?;
                let reduced = scaled.with_offset(scaled.offset.floor().modulo(&modulus.into())?);
                Recurrent::auxiliary(Origin::Formula(formula), rule).at(&self.region.written(&reduced)?)?
            }
        };
        self.read(&numer.sub(&remainder)?.scale(&Number::fraction(1, modulus))?).map(Some)
    }
}
