//! Numbers as JavaScript writes and reads them.

use super::text::is_space;

/// Every whole number below this is exactly a double.
const EXACT_BELOW: f64 = (1u64 << 53) as f64;

pub fn write(number: f64, out: &mut String) {
    if number.abs() < EXACT_BELOW && number == (number as i64) as f64 {
        return out.push_str(itoa::Buffer::new().format(number as i64));
    }
    out.push_str(ryu_js::Buffer::new().format(number));
}

/// The number that all of a text spells, white space aside, or NaN.
pub fn parse(text: &str) -> f64 {
    let text = text.trim_matches(is_space);
    match text.as_bytes() {
        [] => 0.0,
        [b'0', b'x' | b'X', digits @ ..] => parse_radix(digits, 4),
        [b'0', b'o' | b'O', digits @ ..] => parse_radix(digits, 3),
        [b'0', b'b' | b'B', digits @ ..] => parse_radix(digits, 1),
        // Rust's grammar is JavaScript's, except that it also knows `inf` and `nan` in any case.
        [b'+' | b'-', unsigned @ ..] | unsigned => match unsigned {
            b"Infinity" | [b'0'..=b'9' | b'.', ..] => text.parse().unwrap_or(f64::NAN),
            _ => f64::NAN,
        },
    }
}

/// Rounds once, however many digits there are: those that do not fit only leave a sticky bit.
fn parse_radix(digits: &[u8], digit_bits: u32) -> f64 {
    let (mut leading, mut scale) = (0u64, 1.0);
    for &digit in digits {
        let Some(digit) = char::from(digit).to_digit(1 << digit_bits) else { return f64::NAN };
        if leading.leading_zeros() >= digit_bits {
            leading = leading << digit_bits | u64::from(digit);
        } else {
            leading |= u64::from(digit != 0);
            scale *= f64::from(1 << digit_bits);
        }
    }
    if digits.is_empty() { f64::NAN } else { leading as f64 * scale }
}

/// Truncates and wraps to 32 bits. NaN and the infinities give 0.
pub fn wrap32(number: f64) -> i32 {
    let small = if number.abs() < EXACT_BELOW { number } else { number % (1u64 << 32) as f64 };
    small as i64 as i32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_plain_between_a_millionth_and_1e21() {
        let spellings = "0 -12 0.1 -2.5 0.000001 0.0000012345 1e-7 -1.5e-9 9007199254740992 \
            18446744073709552000 12345678901234568 100000000000000000000 1e+21 1.5e+300 5e-324 \
            Infinity -Infinity NaN";
        for spelling in spellings.split(' ') {
            let mut written = String::new();
            write(parse(spelling), &mut written);
            assert_eq!(written, spelling);
        }
    }

    #[test]
    fn only_javascript_spellings_are_numbers() {
        for text in ["inf", "infinity", "nan", "-0x1", "0x", "0b2", "1e", ".", "+", "1_0", "--1"] {
            assert!(parse(text).is_nan(), "{text}");
        }
        assert_eq!(["010", "5.", "+.5", "0XfF", "0o17"].map(parse), [10.0, 5.0, 0.5, 255.0, 15.0]);
    }

    #[test]
    fn long_hexadecimal_numbers_round_once() {
        assert_eq!(parse("0x20000000000001000000"), 2f64.powi(77));
        assert_eq!(parse("0x20000000000001000001"), 2f64.powi(77) + 2f64.powi(25));
    }
}
