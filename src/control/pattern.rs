//! OSC's address patterns.
//!
//! rosc has a matcher, but there a final `*` needs a character, and `[a-z]` takes several.

/// Says whether `name` fits one part of an OSC address, which may have `?`, `*`, `[a-z]`, `[!a-z]` and
/// `{this,that}`.
pub fn matches_pattern(pattern: &str, name: &str) -> bool {
    // What may be left of the name, the longest first. Keeping them all needs no backtracking.
    let mut rests = vec![name];
    let mut pattern = pattern.chars();
    while let Some(symbol) = pattern.next()
        && let Some(&longest) = rests.first()
    {
        let past_one = |fits: &dyn Fn(char) -> bool| -> Vec<&str> {
            let rests = rests.iter();
            rests.filter_map(|rest| rest.strip_prefix(fits)).collect()
        };
        rests = match symbol {
            '?' => past_one(&|_| true),
            '*' => (0..=longest.len())
                .filter_map(|start| longest.get(start..))
                .collect(),
            '[' | '{' => {
                let closer = if symbol == '[' { ']' } else { '}' };
                let Some((inside, after)) = pattern.as_str().split_once(closer) else {
                    return false;
                };
                pattern = after.chars();
                if symbol == '[' {
                    past_one(&|character| is_in_class(inside, character))
                } else {
                    past_choice(&rests, inside)
                }
            }
            _ => past_one(&|character| character == symbol),
        };
    }
    rests.contains(&"")
}

fn past_choice<'a>(rests: &[&'a str], choices: &str) -> Vec<&'a str> {
    let mut shorter = Vec::new();
    for choice in choices.split(',') {
        shorter.extend(rests.iter().filter_map(|rest| rest.strip_prefix(choice)));
    }
    shorter.sort_by_key(|rest| std::cmp::Reverse(rest.len()));
    shorter.dedup();
    shorter
}

fn is_in_class(class: &str, character: char) -> bool {
    let negated = class.strip_prefix('!');
    let members: Vec<char> = negated.unwrap_or(class).chars().collect();
    let is_in_range =
        |range: &[char]| range[1] == '-' && (range[0]..=range[2]).contains(&character);
    let is_member = members.contains(&character) || members.windows(3).any(is_in_range);
    is_member != negated.is_some()
}

#[cfg(test)]
mod tests {
    use super::matches_pattern;

    #[test]
    fn each_kind_of_wildcard_matches_as_the_specification_says() {
        for pattern in "heat2 * heat2* *e*2 h??t? [a-h]eat[!13] {he,hea}t2 {x,}heat2".split(' ') {
            assert!(matches_pattern(pattern, "heat2"), "{pattern}");
        }
        assert!(!matches_pattern("", "heat2"));
        for pattern in "heat heat2? *e [a-z]2 heat[!1-3] {cold,hot}2 heat[2 {heat2".split(' ') {
            assert!(!matches_pattern(pattern, "heat2"), "{pattern}");
        }
    }
}
