//! Python's classes of characters, and the case mappings that Rust lacks.

use unicode_general_category::{GeneralCategory as Category, get_general_category as category};

/// Letters that Unicode gives a numeric value.
const HAN_NUMERALS: &str = "\
    㐅㒃㠪㭍一七万三九二五亖亿什仟仨伍佰億兆兩八六十千卄卅卌叁参參叄四壱壹幺廾廿弌弍\
    弎弐拾捌柒漆玖百肆萬貮貳贰阡陆陌陸零\
    \u{f96b}\u{f973}\u{f978}\u{f9b2}\u{f9d1}\u{f9d3}\u{f9fd}\u{20001}\u{20064}\u{200e2}\
    \u{20121}\u{2092a}\u{20983}\u{2098c}\u{2099c}\u{20aea}\u{20afd}\u{20b19}\u{22390}\u{22998}\
    \u{23b1b}\u{2626d}\u{2f890}";

#[inline]
pub fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\x1c'..='\x1f')
}

#[inline]
pub fn is_line_break(c: char) -> bool {
    matches!(c, '\n'..='\r' | '\x1c'..='\x1e' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

pub fn is_printable(c: char) -> bool {
    use Category::*;
    if c.is_ascii() {
        return !c.is_ascii_control();
    }
    !c.is_whitespace() && !matches!(category(c), Control | Format | PrivateUse | Unassigned)
}

pub fn is_alpha(c: char) -> bool {
    use Category::*;
    if c.is_ascii() {
        return c.is_ascii_alphabetic();
    }
    matches!(
        category(c),
        UppercaseLetter | LowercaseLetter | TitlecaseLetter | ModifierLetter | OtherLetter
    )
}

pub fn is_decimal(c: char) -> bool {
    if c.is_ascii() { c.is_ascii_digit() } else { category(c) == Category::DecimalNumber }
}

/// Every script's digits run from zero to nine without a gap.
pub fn decimal_value(c: char) -> Option<u32> {
    let run = ('\0'..=c).rev().take_while(|&earlier| is_decimal(earlier)).count();
    run.checked_sub(1).map(|before| before as u32 % 10)
}

/// Decimals, and digits that are raised, circled or otherwise unfit to spell a number.
pub fn is_digit(c: char) -> bool {
    is_decimal(c)
        || matches!(u32::from(c),
            0xb2..=0xb3 | 0xb9 | 0x1369..=0x1371 | 0x19da | 0x2070 | 0x2074..=0x2079
            | 0x2080..=0x2089 | 0x2460..=0x2468 | 0x2474..=0x247c | 0x2488..=0x2490 | 0x24ea
            | 0x24f5..=0x24fd | 0x24ff | 0x2776..=0x277e | 0x2780..=0x2788 | 0x278a..=0x2792
            | 0x10a40..=0x10a43 | 0x10e60..=0x10e68 | 0x11052..=0x1105a | 0x1f100..=0x1f10a)
}

pub fn is_numeric(c: char) -> bool {
    c.is_numeric() || (!c.is_ascii() && HAN_NUMERALS.contains(c))
}

pub fn is_titlecase(c: char) -> bool {
    !c.is_ascii() && category(c) == Category::TitlecaseLetter
}

pub fn is_cased(c: char) -> bool {
    c.is_lowercase() || c.is_uppercase() || is_titlecase(c)
}

pub fn push_titlecase(out: &mut String, c: char) {
    const IOTA_SUBSCRIPT: char = '\u{345}';
    let code = u32::from(c);
    let single = match code {
        // Digraphs come in threes: upper, title, lower.
        0x1c4..=0x1cc => Some(code - (code - 0x1c4) % 3 + 1),
        0x1f1..=0x1f3 => Some(0x1f2),
        // Georgian starts no word with a capital.
        0x10d0..=0x10ff => Some(code),
        // A Greek capital keeps its iota underneath.
        0x1f80..=0x1faf => Some(code | 8),
        0x1fb3 | 0x1fc3 | 0x1ff3 | 0x1fbc | 0x1fcc | 0x1ffc => Some(code & !0xf | 0xc),
        _ => None,
    };
    if let Some(title) = single.and_then(char::from_u32) {
        return out.push(title);
    }
    let mut started = false;
    for upper in c.to_uppercase() {
        match upper {
            'Ι' if started => out.push(IOTA_SUBSCRIPT),
            _ if started => out.extend(upper.to_lowercase()),
            _ => out.push(upper),
        }
        started |= is_cased(upper);
    }
}

/// Below this lie the Latin, Greek and Cyrillic letters in common use.
const ARMENIAN: char = '\u{530}';

pub fn push_casefolded(out: &mut String, c: char) {
    match c {
        _ if c.is_ascii() => out.push(c.to_ascii_lowercase()),
        'µ' | 'ß' | 'ŉ' | 'ſ' | 'ǰ' | '\u{345}' | 'ΐ' | 'ΰ' | 'ς' | 'ϐ'..='ϖ' | 'ϰ'..='ϵ' =>
        {
            out.extend(small_form_of_capital(c));
        }
        ..ARMENIAN => out.extend(c.to_lowercase()),
        // Cherokee folds to its capitals.
        '\u{13a0}'..='\u{13fd}' | '\u{ab70}'..='\u{abbf}' => out.extend(c.to_uppercase()),
        _ => out.extend(small_form_of_capital(c)),
    }
}

fn small_form_of_capital(c: char) -> impl Iterator<Item = char> {
    c.to_lowercase().flat_map(char::to_uppercase).flat_map(char::to_lowercase)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn common_letters_fold_as_the_rest_do_apart_from_the_dotless_i() {
        for c in '\0'..ARMENIAN {
            let mut folded = String::new();
            push_casefolded(&mut folded, c);
            let expected =
                if c == 'ı' { c.into() } else { String::from_iter(small_form_of_capital(c)) };
            assert_eq!(folded, expected, "{c:?}");
        }
    }
}
