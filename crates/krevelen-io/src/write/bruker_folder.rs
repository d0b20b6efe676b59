//! Transients in the layout of Bruker's raw folders, with the parameters that are needed to read them.

use std::path::Path;

use krevelen_core::chem::Polarity;
use krevelen_core::transient::Acquisition;

use super::Staged;
use crate::Result;

/// The number of steps that a sweep is written in.
const STEPS: f64 = 2000.0;

fn method(acquisition: &Acquisition, polarity: Polarity) -> String {
    let Acquisition { points, rate, scale, band: (low, high), sweep_rate, multiple } = *acquisition;
    let excited = [low, high].map(|hertz| hertz / f64::from(multiple));
    let parameters = [
        ("TD", points as f64),
        ("SW_h", rate / 2.0),
        ("ML1", scale.a),
        ("ML2", if scale.b == 0.0 { -scale.c } else { scale.c }),
        ("ML3", scale.b),
        ("API_Polarity", f64::from(polarity == Polarity::Negative)),
        ("AQ_mod", 0.0),
        ("BYTORDA", 0.0),
        ("QPD_Enabled", f64::from(multiple == 2)),
        ("MW_low", scale.mz(high)),
        ("MW_high", scale.mz(low)),
        ("EXC_Freq_Low", excited[0]),
        ("EXC_Freq_High", excited[1]),
        ("L_31", STEPS),
        ("P_3", sweep_rate.map_or(0.0, |rate| 1e6 * (excited[1] - excited[0]) / STEPS / rate)),
    ];
    let lines = parameters.map(|(name, value)| format!("<param name=\"{name}\"><value>{value}</value></param>\n"));
    format!(
        "<?xml version=\"1.0\"?>\n<!-- Simulated by krevelen -->\n<method><paramlist>\n{}</paramlist></method>\n",
        lines.concat()
    )
}

/// Adds the files of a folder that has a scan at each of these times, in minutes. One scan is a `fid`, and more a `ser`.
pub fn stage_transients(
    staged: &mut Staged,
    folder: &Path,
    (acquisition, polarity): (&Acquisition, Polarity),
    times: &[f64],
    transient: impl Fn(usize) -> Vec<i32>,
) -> Result<()> {
    let method = method(acquisition, polarity);
    staged.add(&folder.join("simulated.m/apexAcquisition.method"), |out| out.write_all(method.as_bytes()))?;
    if times.len() > 1 {
        let scan = |(minutes, count): (&f64, u32)| {
            format!("<scan><count>{count}</count><minutes>{minutes:.6}</minutes></scan>\n")
        };
        let scans: String = times.iter().zip(1..).map(scan).collect();
        staged.add(&folder.join("scan.xml"), |out| {
            write!(out, "<?xml version=\"1.0\"?>\n<scanlist>\n{scans}</scanlist>\n")
        })?;
    }
    staged.add(&folder.join(if times.len() > 1 { "ser" } else { "fid" }), |out| {
        let bytes = |scan: usize| transient(scan).into_iter().flat_map(i32::to_le_bytes).collect::<Vec<u8>>();
        (0..times.len()).try_for_each(|scan| out.write_all(&bytes(scan)))
    })
}
