//! The words behind the standard library `wavefile.write`.

use super::arrays::{get, length};
use super::convert::{describe, to_number};
use crate::host::limits;
use crate::{Error, Result, Value, words};

words! {
    /// Only the library's own source can spell these.
    pub static TABLE in rplpp;
    RECORDING "empty-recording" "( channels rate bits -- recording:list )"
        "Make a recording with an empty track for each channel." = empty_recording;
    LITTLE_ENDIAN "little-endian" "( value width -- bytes:list )"
        "The bytes of a number, lowest first, padded with zeros to the width." = little_endian;
    WAVE_BYTES "wave-bytes" "( recording -- bytes:list )" "Lay a recording out as a PCM WAV file." =
        wave_bytes;
}

const HEADER_AFTER_SIZE: f64 = 36.0;
const FORMAT_CHUNK_SIZE: f64 = 16.0;
const PCM: f64 = 1.0;
/// The language's own library states this much less data than it writes, and files must match it.
const DATA_SIZE_SHORTFALL: f64 = 82.0;

#[derive(Default)]
struct Bytes(Vec<Value>);

impl Bytes {
    fn text(&mut self, text: &str) {
        self.0.extend(text.bytes().map(|byte| Value::float(byte.into())));
    }

    fn number(&mut self, mut number: f64, width: f64) -> Result<()> {
        if number < 0.0 || !number.is_finite() {
            let found = describe(&Value::float(number));
            return Err(Error::new(format!("cannot write {found} as unsigned bytes")));
        }
        let start = self.0.len();
        while number != 0.0 {
            self.0.push(Value::float(number % 256.0));
            number = (number / 256.0).floor();
        }
        let end = start.saturating_add(width as usize).max(self.0.len());
        limits::reserve_items(&mut self.0, end - start)?;
        self.0.resize(end, Value::float(0.0));
        Ok(())
    }
}

fn track_count(channels: f64) -> Result<usize> {
    let count = (channels.ceil() as usize).max(1);
    limits::check_items(count).map(|()| count)
}

fn element(array: &Value, index: usize) -> Result<Value> {
    get(array, &Value::float(index as f64))
}

fn empty_recording(channels: &Value, rate: &Value, bits: &Value) -> Result<Value> {
    let tracks = (0..track_count(to_number(channels)?)?).map(|_| Value::list(Vec::new()));
    let tracks = Value::list(Vec::from_iter(tracks));
    Ok(Value::list(vec![channels.clone(), rate.clone(), bits.clone(), tracks]))
}

fn little_endian(value: &Value, width: &Value) -> Result<Value> {
    let mut bytes = Bytes::default();
    bytes.number(to_number(value)?, to_number(width)?)?;
    Ok(Value::list(bytes.0))
}

fn wave_bytes(recording: &Value) -> Result<Value> {
    let field = |index| to_number(&element(recording, index)?);
    let (channels, rate, bits) = (field(0)?, field(1)?, field(2)?);
    let samples = interleave(&element(recording, 3)?, track_count(channels)?, bits / 8.0)?;
    let size = samples.len() as f64;

    let mut file = Bytes::default();
    file.text("RIFF");
    file.number(size + HEADER_AFTER_SIZE, 4.0)?;
    file.text("WAVEfmt ");
    file.number(FORMAT_CHUNK_SIZE, 4.0)?;
    file.number(PCM, 2.0)?;
    file.number(channels, 2.0)?;
    file.number(rate, 4.0)?;
    file.number(rate * channels * bits / 8.0, 4.0)?;
    file.number(channels * bits / 8.0, 2.0)?;
    file.number(bits, 2.0)?;
    file.text("data");
    file.number(if size < DATA_SIZE_SHORTFALL { size } else { size - DATA_SIZE_SHORTFALL }, 4.0)?;
    file.0.extend(samples);
    Ok(Value::list(file.0))
}

fn interleave(tracks: &Value, channels: usize, width: f64) -> Result<Vec<Value>> {
    let mut samples = Bytes::default();
    for frame in 0..length(&element(tracks, 0)?)? as usize {
        for channel in 0..channels {
            samples.number(to_number(&element(&element(tracks, channel)?, frame)?)?, width)?;
        }
    }
    Ok(samples.0)
}
