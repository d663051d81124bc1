//! Finds the encoding of a file, and says so wherever its letters could be other than were meant.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    Encoding, ISO_2022_JP, ISO_8859_2, ISO_8859_15, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1250, WINDOWS_1252,
};

use crate::model::error::{Diagnostic, Result};

const OVERRIDING: &str = "if that is wrong, name the encoding with --encoding";
const ESCAPE: u8 = 0x1b;

pub(crate) struct Choice {
    pub encoding: &'static Encoding,
    /// For a file that two editors have saved: the lines that are valid UTF-8 are read as that.
    pub keeps_utf8_lines: bool,
    pub doubt: Option<Diagnostic>,
}

impl Choice {
    fn sure(encoding: &'static Encoding) -> Self {
        Self { encoding, keeps_utf8_lines: false, doubt: None }
    }

    fn doubted(encoding: &'static Encoding, doubt: Diagnostic) -> Self {
        Self { doubt: Some(doubt.help(OVERRIDING)), ..Self::sure(encoding) }
    }
}

/// `label` is the encoding that the user named.
pub(crate) fn choose(name: &str, bytes: &[u8], label: Option<&str>) -> Result<Choice> {
    if let Some(label) = label {
        return named(name, bytes, label);
    }
    if let Some(encoding) = Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(bytes)) {
        return Ok(Choice::sure(encoding));
    }
    let declared = declared(bytes);
    if declared == Some(ISO_2022_JP) && bytes.contains(&ESCAPE) {
        return Ok(Choice::sure(ISO_2022_JP));
    }
    let declared = declared.filter(|&encoding| encoding.is_ascii_compatible() && encoding != UTF_8);
    Ok(match (str::from_utf8(bytes).is_ok(), declared) {
        (true, Some(declared)) if !bytes.is_ascii() => {
            let message = format!("{name} declares {} but is valid UTF-8, and was read as UTF-8", declared.name());
            Choice::doubted(UTF_8, Diagnostic::warning(message))
        }
        (true, _) => Choice::sure(UTF_8),
        (false, Some(declared)) if !gives_controls(declared, bytes) => as_declared(name, bytes, declared),
        (false, Some(declared)) => guessed(&format!("{name} declares {} but is not", declared.name()), bytes),
        (false, None) => guessed(&format!("{name} is not UTF-8"), bytes),
    })
}

fn named(name: &str, bytes: &[u8], label: &str) -> Result<Choice> {
    let Some(encoding) = by_label(label) else {
        let message = Diagnostic::error(format!("unknown encoding `{label}`"));
        return Err(message.help("use a label such as utf-8, windows-1250 or latin1").into());
    };
    // A byte-order mark is never text in another encoding, and "utf-16" leaves the byte order to the file.
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    let encoding = marked.or_else(|| unmarked_utf16(bytes).filter(|_| encoding == UTF_16LE)).unwrap_or(encoding);
    let doubt = gives_controls(encoding, bytes).then(|| {
        Diagnostic::warning(format!("{name} has bytes that are no letters in {}", encoding.name()))
            .help(format!("it looks like {}", guess(bytes).name()))
    });
    Ok(Choice { doubt, ..Choice::sure(encoding) })
}

/// Headers are copied from templates that say Latin-1, whatever the editor then saves. Nothing in
/// the bytes need give that away, so the first word that a rival would read otherwise is shown.
fn as_declared(name: &str, bytes: &[u8], declared: &'static Encoding) -> Choice {
    let against = |rival: &'static Encoding| {
        let (ours, theirs) = words(bytes)
            .map(|word| (shown(declared, word), shown(rival, word)))
            .find(|(ours, theirs)| ours != theirs)?;
        let (declared, rival) = (declared.name(), rival.name());
        Some(format!("{name} was read as {declared}, as it declares, which gives `{ours}`; {rival} gives `{theirs}`"))
    };
    let is_template = declared == WINDOWS_1252 || declared == ISO_8859_15;
    // The guess falls back on Windows-1252 where it has little to go by, so that counts for nothing.
    let is_likelier = |&guess: &_| guess != WINDOWS_1252 && is_template || guess == WINDOWS_1250 || guess == ISO_8859_2;
    let likelier = declared.is_single_byte().then(|| guess(bytes)).filter(is_likelier).and_then(against);
    let possible = || is_template.then_some(WINDOWS_1250).and_then(against);
    let doubt = likelier.map(Diagnostic::warning).or_else(|| possible().map(Diagnostic::note));
    doubt.map_or(Choice::sure(declared), |doubt| Choice::doubted(declared, doubt))
}

fn guessed(why: &str, bytes: &[u8]) -> Choice {
    let (valid, invalid): (Vec<&[u8]>, Vec<&[u8]>) =
        lines(bytes).filter(|line| !line.is_ascii()).partition(|line| str::from_utf8(line).is_ok());
    // A line in another encoding is now and then valid UTF-8 by chance, but hardly half of them.
    let (keeps_utf8_lines, invalid) = (valid.len() >= invalid.len(), invalid.concat());
    // Lines of ASCII tell the guesser nothing, and are most of its time.
    let telling = lines(bytes).filter(|line| !keeps_utf8_lines && !line.is_ascii()).collect::<Vec<_>>().concat();
    let encoding = guess(if keeps_utf8_lines { &invalid } else { &telling });
    let sample = words(&invalid).next().map_or_else(String::new, |word| shown(encoding, word));
    let which = if keeps_utf8_lines { " in every line, and the others were" } else { ", and was" };
    let message = format!("{why}{which} read as {}, which gives `{sample}`", encoding.name());
    Choice { keeps_utf8_lines, ..Choice::doubted(encoding, Diagnostic::warning(message)) }
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Deny)
}

/// The ISO code pages have control characters where those of Windows have letters such as `š`.
fn gives_controls(encoding: &'static Encoding, bytes: &[u8]) -> bool {
    encoding.is_single_byte()
        && encoding.decode_without_bom_handling(bytes).0.contains(|letter| ('\u{80}'..'\u{a0}').contains(&letter))
}

/// The lines, each with its end.
pub(crate) fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'))
}

/// The words that an encoding decides. The bytes from `@` on may be the second half of a character.
fn words(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split(|&byte| byte < b'@').filter(|word| !word.is_ascii())
}

fn shown(encoding: &'static Encoding, word: &[u8]) -> String {
    let text = encoding.decode_without_bom_handling(word).0;
    text.trim_matches(|letter: char| letter.is_ascii_punctuation()).chars().take(30).collect()
}

/// It takes the names of the web, and those of Java, which JSGF uses.
fn by_label(label: &str) -> Option<&'static Encoding> {
    let plain = label.to_lowercase().replace('_', "-");
    let usual = match plain.as_str() {
        "macroman" => "macintosh".to_owned(),
        "jis" | "iso2022jp" => "iso-2022-jp".to_owned(),
        "cp932" => "shift_jis".to_owned(),
        "cp936" | "ms936" => "gbk".to_owned(),
        "cp949" | "ms949" => "euc-kr".to_owned(),
        "cp950" | "ms950" => "big5".to_owned(),
        part if part.starts_with("8859") => format!("iso-{part}"),
        other => other.replace("iso-latin-", "latin"),
    };
    [label, &usual, &plain.replace('-', "")]
        .into_iter()
        .find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
}

/// Every notation is full of ASCII, whose zero bytes give UTF-16 away.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes.chunks_exact(2).take(2_000);
    let zeros = |side: usize| pairs.clone().filter(|pair| pair[side] == 0).count();
    let mostly = |side: usize| zeros(side) * 5 > pairs.len() && zeros(side) > 4 * zeros(1 - side);
    mostly(1).then_some(UTF_16LE).or(mostly(0).then_some(UTF_16BE))
}

/// The encoding in a JSGF, SRGS or XML header, a `coding:` comment or Prolog's `encoding/1`.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(1_000)]);
    head.split(['\n', '\r']).filter(|line| !line.trim().is_empty()).take(2).find_map(|line| {
        let line = line.trim_start();
        let label = if line.starts_with("#JSGF") || line.starts_with("#ABNF") {
            line.split(';').next()?.split_whitespace().nth(2)?
        } else if line.starts_with("<?xml") {
            head.split("?>").next()?.split_once("encoding")?.1.split(['"', '\'']).nth(1)?
        } else {
            let (_, rest) = line.split_once("coding").filter(|_| line.starts_with(['#', '%', ':', '/', ';']))?;
            let rest = rest.strip_prefix([':', '=', '(', ' '])?.trim_start();
            rest.split(|letter: char| !letter.is_ascii_alphanumeric() && !"-_".contains(letter)).next()?
        };
        // The web takes ASCII for Windows-1252, but it says nothing of the bytes above it.
        by_label(label).filter(|_| !label.to_lowercase().ends_with("ascii"))
    })
}
