//! Tells from the start of a table what separates its cells.

/// Of two that fit equally well, the later wins: it is the less likely to be part of a cell.
const CANDIDATES: [u8; 3] = *b",;\t";

/// How a candidate fits. The fields are in order of weight.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    split_rows: usize,
    /// The most rows that it splits into one number of cells.
    equal_rows: usize,
    /// How often it occurs, apart from commas that may be punctuation.
    uses: usize,
}

pub fn find(sample: &[u8]) -> u8 {
    let rows = unquoted_rows(sample);
    let fits = CANDIDATES.into_iter().filter_map(|byte| Some((fit(byte, &rows)?, byte)));
    fits.max_by(|(a, _), (b, _)| a.cmp(b)).map_or(b',', |(_, byte)| byte)
}

/// `None` if it occurs only here and there. Rows above its first use may be a title.
fn fit(candidate: u8, rows: &[Vec<u8>]) -> Option<Fit> {
    let count = |row: &Vec<u8>| row.iter().filter(|&&byte| byte == candidate).count();
    let first = rows.iter().position(|row| row.contains(&candidate))?;
    let counts = Vec::from_iter(rows.iter().map(count).filter(|&count| count > 0));
    let is_usual = counts.len() * 3 > (rows.len() - first) * 2 && counts.len() > 1;
    let alike = |count: &usize| counts.iter().filter(|&other| other == count).count();
    let is_punctuation = |around: &&[u8]| {
        matches!(around, [_, b',', b' '] | [b'0'..=b'9', b',', b'0'..=b'9']) && candidate == b','
    };
    let punctuation = rows.iter().flat_map(|row| row.windows(3)).filter(is_punctuation).count();
    (first == 0 || is_usual).then(|| Fit {
        split_rows: counts.len(),
        equal_rows: counts.iter().map(alike).max().unwrap_or(0),
        uses: counts.iter().sum::<usize>() - punctuation,
    })
}

/// The rows that are not blank, less what their quotes enclose.
fn unquoted_rows(sample: &[u8]) -> Vec<Vec<u8>> {
    let (mut kept, mut quoted) = (Vec::new(), false);
    for &byte in sample {
        let may_open = |last: &u8| CANDIDATES.contains(last) || b"\r\n\0".contains(last);
        match byte {
            // A zero marks the quotes' place, so that a doubled quote opens them again.
            b'"' if quoted || kept.last().is_none_or(may_open) => {
                quoted = !quoted;
                kept.push(0);
            }
            _ if quoted => {}
            _ => kept.push(byte),
        }
    }
    let rows = kept.split(|byte| b"\r\n".contains(byte));
    rows.filter(|row| !row.trim_ascii().is_empty()).map(<[u8]>::to_vec).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_separator_is_told_from_punctuation() {
        let samples = [
            ("", ','),
            ("a;b", ';'),
            ("a\tb, c\n1\t2, 3\n", '\t'),
            ("1,5;2,5\n3,5;4,5\n", ';'),
            ("1,ann,red;green\n2,bob,red;blue\n", ','),
            ("x,\"a;b;c\"\ny,\"d\"\";e;f\"\n", ','),
            ("5\" pipe;1\nrod;2\n7\" pipe;3\n", ';'),
            ("Rain, 2021\n\ntown;rain\nOslo;7,5\nRome;7,9\n", ';'),
            ("note\nfirst; second\nthird\n", ','),
            ("a,b\n1,2,3\nx;y,4,5,6\n", ','),
        ];
        for (sample, separator) in samples {
            assert_eq!(char::from(super::find(sample.as_bytes())), separator, "{sample}");
        }
    }
}
