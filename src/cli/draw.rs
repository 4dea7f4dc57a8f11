//! `draw`: a network as SVG, with the support that replicates give it.

use clap::Args;

use super::assess::support_from;
use super::console::{Failure, print, remark};
use super::data::open_saved;
use super::files::DataFile;
use super::network_file::NetworkFile;
use crate::analysis::Analysis;
use crate::figure::{Colouring, Options, Scene};
use crate::formats::wording::counted;
use crate::input::{UserFile, taxa_in};
use crate::network::Network;
use crate::report::Report;

#[derive(Args, Debug)]
pub struct DrawArgs {
    /// A file with a network or tree (FILE:2 for its second), or a saved analysis, whose bootstrap is then shown
    network: NetworkFile,
    /// Root it on these taxa [default: a saved analysis's outgroup, or else no root]
    #[arg(long, value_name = "A,B")]
    outgroup: Vec<String>,
    /// Show the support and the rival donors that the networks in these files give
    #[arg(long, value_name = "FILE", num_args = 1..)]
    replicates: Vec<NetworkFile>,
    /// Which of a saved analysis's networks [default: the last that has a bootstrap, or else the suggested one]
    #[arg(long = "h", value_name = "H")]
    h: Option<usize>,
}

/// The network to draw, and how to draw it.
struct Subject {
    network: Network,
    outgroup: Vec<String>,
    options: Options,
}

impl DrawArgs {
    pub fn run(self) -> Result<(), Failure> {
        let file = DataFile::at(&self.network.path)?;
        let Subject { network, outgroup, mut options } = match open_saved(&file) {
            Some(analysis) => self.in_analysis(&analysis?)?,
            None => self.in_file(&file)?,
        };
        if !self.replicates.is_empty() {
            options.support = Some(support_from(&self.replicates, &network, &options.coverage)?);
        }
        let root = (!outgroup.is_empty()).then(|| network.outgroup_edge(&outgroup));
        options.root = match root.transpose() {
            Err(refusal) if self.outgroup.is_empty() => {
                remark(format_args!("It is drawn without a root: {refusal}."));
                None
            }
            root => root.map_err(|refusal| Failure::new(format!("{}: {refusal}", file.name())))?,
        };
        print([Scene::of(&network, &options).svg()])
    }

    /// Takes the network from a file of networks.
    fn in_file(&self, file: &DataFile) -> Result<Subject, Failure> {
        if self.h.is_some() {
            let name = file.name();
            return Err(Failure::new(format!(
                "--h is for a saved analysis. The second network in {name} is {name}:2"
            )));
        }
        let network = self.network.one_in(file)?.network()?;
        Ok(Subject {
            outgroup: taxa_in(&self.outgroup, network.taxa()),
            network,
            options: Options::default(),
        })
    }

    /// Takes the network from a saved analysis, to be drawn as the page shows it, in the style that the user
    /// left there.
    fn in_analysis(&self, analysis: &Analysis) -> Result<Subject, Failure> {
        let report = Report::of(analysis);
        let usual =
            report.default_fit().ok_or_else(|| Failure::new("the saved analysis has no network yet"))?;
        let (h, last) = (self.h.unwrap_or(usual.h), report.fits.len() - 1);
        let fit = report
            .fits
            .get(h)
            .ok_or_else(|| Failure::new(format!("the saved analysis goes up to h = {last}, not {h}")))?;
        let style = analysis.notebook.style.clone();
        let network = if style.major_only { fit.network.major_tree() } else { fit.network.clone() };
        let bootstrap = report.bootstrap(h).filter(|bootstrap| !bootstrap.replicates.is_empty());
        let support = bootstrap.map(|bootstrap| report.support(fit, bootstrap));
        let source = support
            .as_ref()
            .map(|support| format!(", with support from {}", counted(support.replicates, "replicate")));
        remark(format_args!("This is the best network at h = {h}{}.", source.unwrap_or_default()));
        let outgroup = match (self.outgroup.is_empty(), style.is_rooted) {
            (false, _) => report.study.taxa_in(&self.outgroup),
            (true, Some(false)) => vec![],
            (true, _) => report.settings.display.outgroup.clone(),
        };
        let unclear = report.unclear(h);
        let colouring = Colouring::after(report.fits.iter().map(|fit| &fit.network));
        Ok(Subject {
            network,
            outgroup,
            options: Options {
                style,
                colouring,
                coverage: report.coverage,
                support,
                unclear,
                ..Options::default()
            },
        })
    }
}
