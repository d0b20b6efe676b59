//! A report as one HTML file that needs no server and no network.

use askama::Template;

/// The width of a chart in a narrow window.
const NARROW_MM: f64 = 90.0;

/// How a finding should be taken.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Tone {
    /// A plain fact.
    Plain,
    /// All is well.
    Good,
    /// It needs a look.
    Doubtful,
    /// It cannot be used.
    Bad,
}

/// One finding at the top of a page.
#[derive(Debug, Clone)]
pub struct Card {
    /// The question.
    pub heading: &'static str,
    /// The answer, in a word or two.
    pub answer: String,
    /// What it rests on.
    pub detail: String,
    /// How it should be taken.
    pub tone: Tone,
}

/// A part of a page that needs no script.
#[derive(Debug, Clone, Default)]
pub struct Section {
    /// Its heading.
    pub heading: String,
    /// Its paragraphs.
    pub paragraphs: Vec<String>,
    /// A chart.
    pub chart: Option<crate::Chart>,
    /// A table, its header first.
    pub rows: Vec<Vec<String>>,
}

impl Section {
    /// Its chart as SVG for a wide window and for a narrow one. `place` keeps them apart from the page's others.
    fn pictures(&self, place: &usize) -> Option<[String; 2]> {
        let chart = self.chart.as_ref()?;
        let at = |width: Option<f64>, name: &str| {
            chart.clone().resized(width, None).to_inline_svg(&format!("{place}{name}"))
        };
        Some([at(None, "wide"), at(Some(NARROW_MM), "narrow")])
    }
}

/// What makes a page interactive.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Script {
    /// Linked plots and a table of one spectrum's peaks.
    Spectrum,
    /// The samples of a study, and what differs between its groups.
    Study,
}

/// A report. All its text is escaped.
#[derive(Debug, Clone, Template)]
#[template(path = "page.html")]
pub struct Page {
    /// Its title.
    pub title: String,
    /// The line below that.
    pub subtitle: String,
    /// The findings.
    pub cards: Vec<Card>,
    /// What the reader should know before trusting them.
    pub warnings: Vec<String>,
    /// The script.
    pub script: Script,
    /// The JSON that it reads.
    pub data: String,
    /// What follows the interactive part.
    pub sections: Vec<Section>,
    /// Each setting with its value.
    pub settings: Vec<(String, String)>,
    /// A paragraph for a paper.
    pub methods: String,
    /// What it cites.
    pub references: Vec<&'static str>,
}

impl Page {
    /// The page.
    pub fn to_html(&self) -> String {
        self.render().unwrap_or_default()
    }

    /// The methods paragraph of a page that was written earlier, with each reference as a further paragraph.
    pub fn methods_in(html: &str) -> Option<String> {
        let section = html.split_once(r#"<p id="methods">"#)?.1.split_once("</section>")?.0;
        let texts = section.split('>').filter_map(|piece| piece.split('<').next()).map(str::trim);
        let escaped = texts.filter(|text| !text.is_empty()).collect::<Vec<_>>().join("\n\n");
        let unescape = |text: String, mark: char| text.replace(&format!("&#{};", u32::from(mark)), &mark.to_string());
        Some(['"', '\'', '<', '>', '&'].into_iter().fold(escaped, unescape))
    }

    /// In JSON a `<` can only stand within a string, where this spelling cannot end the script.
    fn safe_data(&self) -> String {
        self.data.replace('<', "\\u003c")
    }

    fn code(&self) -> String {
        let own = match self.script {
            Script::Spectrum => [
                include_str!("../assets/details.js"),
                include_str!("../assets/bars.js"),
                include_str!("../assets/spectrum.js"),
            ]
            .concat(),
            Script::Study => [include_str!("../assets/formulae.js"), include_str!("../assets/study.js")].concat(),
        };
        [include_str!("../assets/page.js"), include_str!("../assets/plot.js"), include_str!("../assets/table.js"), &own]
            .concat()
    }

    fn style(&self) -> &'static str {
        include_str!("../assets/page.css")
    }
}
