//! The parameters of a Bruker acquisition.
#![no_main]

use krevelen_io::{Method, Source};

const SOUND: &str = r#"<param name="TD"><value>4096</value></param><param name="SW_h"><value>1e6</value></param>
    <param name="ML1"><value>2e8</value></param><param name="ML2"><value>3</value></param></paramlist></method>"#;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The first value of a parameter counts, so the input can replace any of the sound ones.
    let source = Source::from_bytes("fuzz", [b"<method><paramlist>", bytes, SOUND.as_bytes()].concat());
    if let Ok(Ok(acquisition)) = Method::read(&source).map(|method| method.acquisition(&[])) {
        let (low, high) = acquisition.band;
        assert!(0.0 < low && low < high && high <= acquisition.rate / 2.0 && acquisition.scale.mz(low) > 0.0);
    }
});
