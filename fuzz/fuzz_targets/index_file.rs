//! Any bytes are refused with a line, or are a list that reads the same in other encodings and that
//! holds every number which the standard library finds in a plain file.

#![no_main]

fn read(bytes: &[u8]) -> Result<Vec<i64>, u64> {
    typerec::read_indices_from(bytes).map_err(|error| {
        assert!(error.to_string().len() < 1000);
        error.line().expect("only reading fails without a line")
    })
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let result = read(bytes);
    if let Ok(list) = &result {
        assert_eq!(read(format!("{list:?}").as_bytes()), result);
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
    let words = text.split([' ', '\t', '\n', ',', ';']).filter(|word| !word.is_empty());
    if let (Ok(list), Ok(plain)) = (result, words.map(str::parse).collect::<Result<Vec<i64>, _>>())
    {
        assert_eq!(list, plain);
    }
});
