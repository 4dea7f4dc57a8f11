//! Examples, whose data are simulated on the spot. The species are made up.

use crate::formats::{newick, vcf};
use crate::model::{Rho, Simulator};
use crate::random::{Rng, below, seeded};

/// The population mutation rate of a short locus, which gives it about three SNPs, and that of a long one.
const THETA: f64 = 0.3;
const THETA_OF_ALIGNMENT: f64 = 8.0;
const SITES_OF_ALIGNMENT: usize = 600;

/// A history whose tips are all of one age, as the simulation of sites needs.
const DATED: &str = "((((F_alba:1,F_aurea:1):0.6,(F_rosea:0.6)#H1:1::0.7):0.8,\
                     ((F_viridis:0.6,#H1:0::0.3):0.8,(F_rubra:0.7,F_glauca:0.7):0.7):1):1,F_remota:3.4);";

pub struct Example {
    pub title: &'static str,
    pub summary: &'static str,
    /// The name that its simulated file is given.
    pub file: &'static str,
    /// The true network in extended Newick or, if that is large, a part of it.
    pub network: &'static str,
    genes: usize,
    form: Form,
}

/// What an example's file holds.
#[derive(Clone, Copy)]
enum Form {
    GeneTrees,
    /// The gene trees of ten genera, of which some have the example's network.
    GeneTreesOfGenera,
    Snps,
    Alignments,
}

pub const EXAMPLES: [Example; 7] = [
    Example {
        title: "Two reticulations",
        summary: "11 species and 1,000 genes, with gene flow into a clade (γ = 0.3) and into one species (γ = 0.2).",
        file: "simulated-two-reticulations.tre",
        network: "(((((F_alba,F_aurea):1.1,((F_rosea,F_rubra):0.9)#H1:0.5::0.7):0.8,\
                  (F_viridis,(F_glauca,#H1:0.3::0.3):0.7):0.6):1.2,\
                  ((F_montana,(F_alpina)#H2:0.4::0.8):1.3,((F_littoralis,F_palustris):1,#H2:0.3::0.2):1.1):1):1.5,\
                  F_remota);",
        genes: 1000,
        form: Form::GeneTrees,
    },
    Example {
        title: "A hybrid species",
        summary: "6 species and 300 genes. One species has 40% of its genes from a second parent.",
        file: "simulated-hybrid-species.tre",
        network: "(((F_alba,(F_aurea,(F_hybrida)#H1:0.5::0.6):1):0.8,(F_rubra,(F_rosea,#H1:0.5::0.4):1):0.8):1,F_remota);",
        genes: 300,
        form: Form::GeneTrees,
    },
    Example {
        title: "No gene flow",
        summary: "8 species and 500 genes, on a tree with short edges. Genes disagree all the same.",
        file: "simulated-tree.tre",
        network: "((((F_alba,F_aurea):0.3,(F_rosea,F_rubra):0.6):0.2,(F_viridis,(F_glauca,F_montana):0.4):0.5):1,F_remota);",
        genes: 500,
        form: Form::GeneTrees,
    },
    Example {
        title: "When cycles overlap",
        summary: "9 species and 1,000 genes, with two cycles that the paper’s method has no room for.",
        file: "simulated-overlapping-cycles.tre",
        network: "((F_alba,(F_aurea,(F_pallida)#H1:::0.65):1):1,\
                  (((F_rosea,#H1:::0.35):1,(F_rubra,#H2:::0.3):1):1.2,(F_montana,(F_alpina,(F_glauca)#H2:::0.7):1):1):0.8,\
                  F_remota);",
        genes: 1000,
        form: Form::GeneTrees,
    },
    Example {
        title: "From SNPs",
        summary: "7 species and 4,000 short loci in a VCF, with gene flow into one species (γ = 0.3).",
        file: "simulated-snps.vcf",
        network: DATED,
        genes: 4000,
        form: Form::Snps,
    },
    Example {
        title: "From alignments",
        summary: "7 species and 300 loci of 600 bases, whose gene trees are estimated here.",
        file: "simulated-alignments.nex",
        network: DATED,
        genes: 300,
        form: Form::Alignments,
    },
    Example {
        title: "A hundred species",
        summary: "100 species in ten genera and 500 genes, with a hybrid in each of three genera.",
        file: "simulated-hundred-species.tre",
        network: "((((X_alba,X_aurea):0.8,(X_pallida,(X_hybrida)#HX:0.5::0.7):1):0.9,\
                  ((X_rubra,X_viridis):0.7,(X_rosea,#HX:0.5::0.3):1):0.9):0.8,((X_alpina,X_glauca):1,X_montana):0.6);",
        genes: 500,
        form: Form::GeneTreesOfGenera,
    },
];

impl Example {
    /// The text of its file. The seed is fixed, so it is always the same.
    pub fn simulate(&self) -> Result<String, newick::NewickError> {
        let network = match self.form {
            Form::GeneTreesOfGenera => genera(self.network),
            _ => self.network.into(),
        };
        let simulator = Simulator::new(&newick::parse(&network)?, Rho::INDEPENDENT, |_| 1);
        let (rng, loci) = (&mut seeded(1, 0), 1..=self.genes);
        Ok(match self.form {
            Form::GeneTrees | Form::GeneTreesOfGenera => {
                loci.map(|_| newick::write(&simulator.rooted_gene(rng)) + "\n").collect()
            }
            Form::Snps => {
                let records = loci.map(|locus| vcf::write_locus(locus, &simulator.snps(THETA, rng)));
                vcf::write_header("simulated by Quartweave", simulator.names()) + &records.collect::<String>()
            }
            Form::Alignments => alignments(&simulator, self.genes, rng),
        })
    }
}

/// Ten genera, A to J. Three have the history `with_hybrid`, in which X stands for the genus, and the others a tree.
fn genera(with_hybrid: &str) -> String {
    let tree = "(((X_alba,X_aurea):0.6,(X_pallida,(X_rosea,X_rubra):1.1):0.5):0.9,\
                ((X_viridis,X_glauca):0.8,(X_alpina,(X_montana,X_remota):0.7):1.2):0.6)";
    let genus = |letter: char| {
        let history = if "BEI".contains(letter) { with_hybrid.trim_end_matches(';') } else { tree };
        history.replace('X', &letter.to_string()) + ":1.5"
    };
    let family = "((((A,B):0.7,C):0.5,(D,E):0.9):0.6,((F,G):0.8,(H,I):0.6):0.7,J);";
    family.chars().map(|sign| if sign.is_ascii_uppercase() { genus(sign) } else { sign.into() }).collect()
}

/// One NEXUS matrix, with a charset for each locus. No site mutates twice.
fn alignments(simulator: &Simulator, loci: usize, rng: &mut Rng) -> String {
    const BASES: [char; 4] = ['A', 'C', 'G', 'T'];
    let mut rows: Vec<String> = simulator.names().iter().map(|name| format!("{name:<12}")).collect();
    let mut charsets = String::new();
    for locus in 0..loci {
        let snps = simulator.snps(THETA_OF_ALIGNMENT, rng);
        for site in 0..SITES_OF_ALIGNMENT {
            let (ancestral, change) = (below(rng, 4), 1 + below(rng, 3));
            for (leaf, row) in rows.iter_mut().enumerate() {
                let has_mutated = snps.get(site).is_some_and(|carriers| carriers[leaf]);
                row.push(BASES[if has_mutated { (ancestral + change) % 4 } else { ancestral }]);
            }
        }
        let before = locus * SITES_OF_ALIGNMENT;
        charsets +=
            &format!("charset locus{} = {}-{};\n", locus + 1, before + 1, before + SITES_OF_ALIGNMENT);
    }
    format!(
        "#NEXUS\n[simulated by Quartweave]\nbegin data;\ndimensions ntax={} nchar={};\nformat datatype=dna;\nmatrix\n\
         {}\n;\nend;\nbegin sets;\n{charsets}end;\n",
        rows.len(),
        loci * SITES_OF_ALIGNMENT,
        rows.join("\n")
    )
}
