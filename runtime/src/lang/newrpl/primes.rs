//! Testing and splitting integers.

use dashu_int::fast_div::ConstDivisor;
use dashu_int::ops::{Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

/// As witnesses these settle every number below 3.3E24, and above that they test for a strong
/// probable prime.
const SMALL_PRIMES: [u8; 25] = [
    2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73, 79, 83, 89, 97,
];

/// Miller and Rabin's test.
pub fn is_prime(number: &IBig) -> bool {
    if *number < IBig::from(2) {
        return false;
    }
    let number = number.unsigned_abs();
    if let Some(prime) = SMALL_PRIMES.into_iter().find(|&prime| &number % prime == 0) {
        return number == UBig::from(prime);
    }
    if number < UBig::from(100_u16 * 100) {
        return true;
    }
    let even = &number - 1_u8;
    let twos = even.trailing_zeros().unwrap_or(0);
    let (odd, ring) = (even >> twos, ConstDivisor::new(number));
    let (one, minus_one) = (ring.reduce(1), ring.reduce(-1));
    SMALL_PRIMES.into_iter().all(|witness| {
        let first = ring.reduce(witness).pow(&odd);
        first == one
            || std::iter::successors(Some(first), |x| Some(x.sqr()))
                .take(twos)
                .any(|x| x == minus_one)
    })
}

/// The prime factors of a positive number, least first, each as often as it divides.
pub fn factors(number: u64) -> Vec<u64> {
    if number == 1 {
        return Vec::new();
    }
    if is_prime(&number.into()) {
        return vec![number];
    }
    let divisor = divisor_of(number);
    let mut all = [factors(divisor), factors(number / divisor)].concat();
    all.sort_unstable();
    all
}

/// Pollard's rho method.
fn divisor_of(composite: u64) -> u64 {
    let small =
        SMALL_PRIMES.into_iter().map(u64::from).find(|&prime| composite.is_multiple_of(prime));
    let attempt = |offset: u128| {
        let next = |x: u64| ((u128::from(x).pow(2) + offset) % u128::from(composite)) as u64;
        let walk = std::iter::successors(Some((next(2), next(next(2)))), |&(slow, fast)| {
            Some((next(slow), next(next(fast))))
        });
        let mut divisors = walk.map(|(slow, fast)| slow.abs_diff(fast).gcd(composite));
        divisors.find(|&divisor| divisor > 1).filter(|&divisor| divisor < composite)
    };
    small.or_else(|| (1..).find_map(attempt)).expect("some offset splits a composite number")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn primes_agree_with_trial_division() {
        for number in (0..300_u64).chain(9_900..11_000) {
            let by_trial = number > 1 && (2..number).all(|divisor| number % divisor != 0);
            assert_eq!(is_prime(&number.into()), by_trial, "{number}");
        }
    }

    #[test]
    fn squares_and_strong_pseudoprimes_are_split() {
        assert_eq!(factors(101 * 101), [101, 101]);
        assert_eq!(factors(3_825_123_056_546_413_051), [149_491, 747_451, 34_233_211]);
    }
}
