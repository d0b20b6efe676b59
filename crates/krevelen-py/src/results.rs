//! The results that stay in Rust, and that Python asks for parts of.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;

use crate::convert::{Columns, columns, raised};
use crate::work::work;

#[pyclass(frozen, from_py_object, module = "krevelen._native")]
#[derive(Clone)]
pub struct Analysis(pub Arc<krevelen::Analysis>);

impl From<krevelen::Analysis> for Analysis {
    fn from(analysis: krevelen::Analysis) -> Self {
        Self(Arc::new(analysis))
    }
}

impl Analysis {
    fn work<T: Send + 'static>(
        &self,
        py: Python,
        job: impl FnOnce(&krevelen::Analysis) -> krevelen::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let analysis = self.0.clone();
        work(py, None, move |_| job(&analysis))
    }
}

#[pymethods]
impl Analysis {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn summary(&self) -> String {
        self.0.summary().to_json()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.summary().warnings.clone()
    }

    fn peaks<'py>(&self, py: Python<'py>) -> PyResult<Columns<'py>> {
        columns(py, &self.work(py, |analysis| Ok(analysis.peak_table()))?)
    }

    fn classes<'py>(&self, py: Python<'py>) -> PyResult<Columns<'py>> {
        columns(py, &self.work(py, |analysis| Ok(analysis.class_table()))?)
    }

    fn distributions<'py>(&self, py: Python<'py>) -> PyResult<Columns<'py>> {
        columns(py, &self.work(py, |analysis| Ok(analysis.distribution_table()))?)
    }

    fn segments<'py>(&self, py: Python<'py>) -> PyResult<Option<Columns<'py>>> {
        self.work(py, |analysis| Ok(analysis.segment_table()))?.map(|table| columns(py, &table)).transpose()
    }

    fn elution<'py>(&self, py: Python<'py>) -> PyResult<Option<Columns<'py>>> {
        self.work(py, |analysis| Ok(analysis.elution_table()))?.map(|table| columns(py, &table)).transpose()
    }

    fn explain(&self, py: Python, mz: f64, formula: Option<String>) -> PyResult<String> {
        self.work(py, move |analysis| analysis.explain(mz, formula.map(|text| text.parse()).transpose()?.as_ref()))
    }

    fn html(&self, py: Python) -> PyResult<String> {
        self.work(py, |analysis| Ok(analysis.to_html()))
    }

    fn save(&self, py: Python, folder: PathBuf) -> PyResult<Vec<PathBuf>> {
        self.work(py, move |analysis| analysis.save(&folder))
    }
}

#[pyclass(frozen, from_py_object, module = "krevelen._native")]
#[derive(Clone)]
pub struct Study(pub Arc<krevelen::Study>);

#[pymethods]
impl Study {
    fn table<'py>(&self, py: Python<'py>, name: String) -> PyResult<Columns<'py>> {
        let study = self.0.clone();
        columns(py, &work(py, None, move |_| study.table(&name))?)
    }

    fn analysis(&self, py: Python, sample: String) -> PyResult<Analysis> {
        let study = self.0.clone();
        Ok(work(py, None, move |_| study.analysis(&sample))?.into())
    }
}

#[pyclass(frozen, module = "krevelen._native")]
pub struct Figure(pub krevelen::Figure);

#[pymethods]
impl Figure {
    fn warnings(&self) -> Vec<String> {
        self.0.warnings().into()
    }

    fn svg(&self, py: Python) -> String {
        py.detach(|| self.0.to_svg())
    }

    fn png(&self, py: Python) -> PyResult<Vec<u8>> {
        py.detach(|| self.0.to_png()).map_err(raised)
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.save(path)).map_err(raised)
    }
}
