//! English names of numbers, by which data sets name their concepts.

const UNITS: &str = "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen \
    sixteen seventeen eighteen nineteen";
const TENS: &str = "twenty thirty forty fifty sixty seventy eighty ninety";
const POWERS: [(&str, u32); 7] =
    [("hundred", 2), ("thousand", 3), ("lakh", 5), ("million", 6), ("crore", 7), ("billion", 9), ("trillion", 12)];

/// The value of a name such as `TWO HUNDRED AND SIX` or `twohundredsix`.
pub(super) fn number(name: &str) -> Option<u64> {
    let letters: String = name.to_lowercase().chars().filter(|letter| !" -_".contains(*letter)).collect();
    let powers = POWERS.into_iter().map(|(word, power)| (word, 10u64.pow(power)));
    let words = UNITS.split(' ').zip(0..).chain(TENS.split(' ').zip((20..).step_by(10))).chain(powers);
    let (mut rest, mut parts) = (letters.as_str(), Vec::<u64>::new());
    while !rest.is_empty() {
        let (word, value) =
            words.clone().filter(|(word, _)| rest.starts_with(word)).max_by_key(|(word, _)| word.len())?;
        rest = rest[word.len()..].trim_start_matches("and");
        if value < 100 {
            parts.push(value);
        } else {
            let smaller = parts.split_off(parts.iter().rposition(|&part| part > value).map_or(0, |last| last + 1));
            parts.push(sum(&smaller)?.max(1).checked_mul(value)?);
        }
    }
    sum(&parts).filter(|_| !parts.is_empty())
}

fn sum(parts: &[u64]) -> Option<u64> {
    parts.iter().try_fold(0, |sum: u64, &part| sum.checked_add(part))
}

#[cfg(test)]
mod tests {
    use super::number;

    #[test]
    fn names_are_read_with_or_without_spaces() {
        let names =
            ["zero", "eighteen", "ONE HUNDRED AND TWENTY", "threethousandfortyeight", "hundred thousand", "lakh"];
        assert_eq!(names.map(number), [0, 18, 120, 3_048, 100_000, 100_000].map(Some));
        assert_eq!(["many", "", "stone", "tent"].map(number), [None; 4]);
    }
}
