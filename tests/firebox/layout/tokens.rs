//! Splits Rust into words and punctuation, and leaves out comments and quoted text.

/// `::` is one token. Any other punctuation is a token for each character.
pub fn tokenize(source: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut rest = source.trim_start();
    while !rest.is_empty() {
        let length = match ignored_length(rest) {
            Some(length) => length,
            None => {
                let length = token_length(rest);
                tokens.push(&rest[..length]);
                length
            }
        };
        rest = rest[length..].trim_start();
    }
    tokens
}

pub fn is_word(token: &str) -> bool {
    token.starts_with(is_word_character)
}

fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn token_length(text: &str) -> usize {
    if text.starts_with("::") {
        2
    } else if is_word(text) {
        text.find(|character| !is_word_character(character))
            .unwrap_or(text.len())
    } else {
        text.ceil_char_boundary(1)
    }
}

/// The length of the comment, string or character that `text` starts with, if it starts with one.
fn ignored_length(text: &str) -> Option<usize> {
    if text.starts_with("//") {
        Some(text.find('\n').unwrap_or(text.len()))
    } else if text.starts_with("/*") {
        block_comment_length(text)
    } else if text.starts_with('"') {
        quoted_length(text, '"')
    } else if text.starts_with('\'') {
        // A lifetime starts alike, but has no escape and no closing quote.
        let is_character = text.starts_with("'\\") || text.chars().nth(2) == Some('\'');
        quoted_length(text, '\'').filter(|_| is_character)
    } else {
        raw_string_length(text)
    }
}

fn block_comment_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    let mut offset = 0;
    loop {
        match text.as_bytes().get(offset..offset + 2)? {
            b"/*" => depth += 1,
            b"*/" => depth -= 1,
            _ => {
                offset += 1;
                continue;
            }
        }
        offset += 2;
        if depth == 0 {
            return Some(offset);
        }
    }
}

fn quoted_length(text: &str, quote: char) -> Option<usize> {
    let mut characters = text.char_indices().skip(1);
    while let Some((offset, character)) = characters.next() {
        if character == quote {
            return Some(offset + 1);
        }
        if character == '\\' {
            characters.next();
        }
    }
    None
}

fn raw_string_length(text: &str) -> Option<usize> {
    let after_prefix = ["r", "br", "cr"]
        .iter()
        .find_map(|prefix| text.strip_prefix(prefix))?;
    let after_hashes = after_prefix.trim_start_matches('#');
    let hashes = "#".repeat(after_prefix.len() - after_hashes.len());
    let (_, after_string) = after_hashes
        .strip_prefix('"')?
        .split_once(&format!("\"{hashes}"))?;
    Some(text.len() - after_string.len())
}
