//! Streams that gzip or Zstandard has packed.

use std::io::{self, BufRead, Read};

use flate2::bufread::GzDecoder;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

const GZIP: &[u8] = &[0x1f, 0x8b];
const ZSTANDARD: &[u8] = &[0x28, 0xb5, 0x2f, 0xfd];
/// So much of a Zstandard frame is unpacked at a time.
const STEP_BYTES: usize = 1 << 16;

pub(crate) fn is_packed(head: &[u8]) -> bool {
    head.starts_with(GZIP) || head.starts_with(ZSTANDARD)
}

/// The content of a packed stream that starts with `head`.
pub(crate) fn decoder(head: &[u8], packed: Box<dyn BufRead + Send>) -> Box<dyn Read + Send> {
    if head.starts_with(GZIP) { Box::new(Gzip(Some(GzDecoder::new(packed)))) } else { Box::new(Zstandard::new(packed)) }
}

/// The members of a gzip file. Zeros may follow each, as where a file was filled up to a whole block.
struct Gzip<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let goes_on = skip_zeros(member.get_mut())?;
            self.0 = self.0.take().filter(|_| goes_on).map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}

/// Passes over zeros, and says whether anything follows them.
fn skip_zeros(reader: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = reader.fill_buf()?;
        match bytes.iter().take_while(|byte| **byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => reader.consume(zeros),
        }
    }
}

/// The frames of a Zstandard stream (RFC 8878), each held against its checksum.
pub(crate) struct Zstandard<R> {
    packed: R,
    frame: FrameDecoder,
    is_in_frame: bool,
}

fn damaged(cause: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!("its Zstandard packing is damaged or cut off ({cause}); copy or export it again"))
}

impl<R: BufRead> Zstandard<R> {
    pub fn new(packed: R) -> Self {
        Self { packed, frame: FrameDecoder::new(), is_in_frame: false }
    }

    fn start_frame(&mut self) -> io::Result<()> {
        match self.frame.reset(&mut self.packed) {
            Ok(()) => self.is_in_frame = true,
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame { length, .. })) => {
                io::copy(&mut self.packed.by_ref().take(length.into()), &mut io::sink())?;
            }
            Err(error) => return Err(damaged(error)),
        }
        Ok(())
    }
}

impl<R: BufRead> Read for Zstandard<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if !self.is_in_frame {
                if !skip_zeros(&mut self.packed)? {
                    return Ok(0);
                }
                self.start_frame()?;
            } else if self.frame.can_collect() > 0 {
                return self.frame.read(buffer);
            } else if !self.frame.is_finished() {
                let step = BlockDecodingStrategy::UptoBytes(STEP_BYTES);
                self.frame.decode_blocks(&mut self.packed, step).map_err(damaged)?;
            } else {
                self.is_in_frame = false;
                let stated = self.frame.get_checksum_from_data();
                if stated.is_some() && stated != self.frame.get_calculated_checksum() {
                    return Err(damaged("the checksum differs"));
                }
            }
        }
    }
}
