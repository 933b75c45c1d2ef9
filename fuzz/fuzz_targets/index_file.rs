//! Any bytes are refused with a short message, or are a list. Text gives the same result in other
//! encodings, and a plain file gives every number that the standard library finds in it.

#![no_main]

fn read(bytes: &[u8]) -> Result<Vec<i64>, Option<u64>> {
    typerec::read_indices_from(bytes).map_err(|error| {
        let message = error.to_string();
        assert!(message.len() < 1000);
        let is_binary = bytes.starts_with(b"\x93NUMPY") || message.starts_with("this is ");
        assert!(error.line().is_some() || is_binary, "{message}");
        error.line()
    })
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let result = read(bytes);
    if let Ok(list) = &result {
        assert_eq!(read(format!("{list:?}").as_bytes()), result);
    }
    if result == Err(None) {
        return;
    }
    let Ok(text) = str::from_utf8(bytes) else { return };
    // Zeros and marks choose the encoding, and UTF-16 hides which character a surrogate pair is.
    if text.contains(|c| matches!(c, '\0' | '\u{feff}' | '\u{10000}'..)) {
        return;
    }
    let utf16: Vec<u8> =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect();
    assert_eq!(read(&utf16), result);
    if !text.contains('\r') {
        assert_eq!(read(text.replace('\n', "\r\n").as_bytes()), result);
    }
    // A first cell that is empty may head a column of row labels, which are not entries.
    if text.lines().any(|line| line.trim_start_matches(' ').starts_with([',', ';', '\t'])) {
        return;
    }
    let words = text.split([' ', '\t', '\n', ',', ';']).filter(|word| !word.is_empty());
    if let (Ok(list), Ok(plain)) = (result, words.map(str::parse).collect::<Result<Vec<i64>, _>>())
    {
        assert_eq!(list, plain);
    }
});
