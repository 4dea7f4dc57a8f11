//! Examples, whose data are simulated on the spot. The species are made up.

use crate::formats::{newick, vcf};
use crate::model::{Evidence, Rho, Simulator};
use crate::random::seeded;

/// The population mutation rate of each locus, which gives it about three SNPs.
const THETA: f64 = 0.3;

pub struct Example {
    pub title: &'static str,
    pub summary: &'static str,
    /// The name that its simulated file is given.
    pub file: &'static str,
    /// The true network, in extended Newick.
    pub network: &'static str,
    genes: usize,
    evidence: Evidence,
}

pub const EXAMPLES: [Example; 5] = [
    Example {
        title: "Two reticulations",
        summary: "11 species and 1,000 genes, with gene flow into a clade (γ = 0.3) and into one species (γ = 0.2).",
        file: "simulated-two-reticulations.tre",
        network: "(((((F_alba,F_aurea):1.1,((F_rosea,F_rubra):0.9)#H1:0.5::0.7):0.8,\
                  (F_viridis,(F_glauca,#H1:0.3::0.3):0.7):0.6):1.2,\
                  ((F_montana,(F_alpina)#H2:0.4::0.8):1.3,((F_littoralis,F_palustris):1,#H2:0.3::0.2):1.1):1):1.5,\
                  F_remota);",
        genes: 1000,
        evidence: Evidence::Genes,
    },
    Example {
        title: "A hybrid species",
        summary: "6 species and 300 genes. One species has 40% of its genes from a second parent.",
        file: "simulated-hybrid-species.tre",
        network: "(((F_alba,(F_aurea,(F_hybrida)#H1:0.5::0.6):1):0.8,(F_rubra,(F_rosea,#H1:0.5::0.4):1):0.8):1,F_remota);",
        genes: 300,
        evidence: Evidence::Genes,
    },
    Example {
        title: "No gene flow",
        summary: "8 species and 500 genes, on a tree with short edges. Genes disagree all the same.",
        file: "simulated-tree.tre",
        network: "((((F_alba,F_aurea):0.3,(F_rosea,F_rubra):0.6):0.2,(F_viridis,(F_glauca,F_montana):0.4):0.5):1,F_remota);",
        genes: 500,
        evidence: Evidence::Genes,
    },
    Example {
        title: "When cycles overlap",
        summary: "9 species and 1,000 genes. The level-1 curve flattens too early, and galled networks go on.",
        file: "simulated-overlapping-cycles.tre",
        network: "((F_alba,(F_aurea,(F_pallida)#H1:::0.65):1):1,\
                  (((F_rosea,#H1:::0.35):1,(F_rubra,#H2:::0.3):1):1.2,(F_montana,(F_alpina,(F_glauca)#H2:::0.7):1):1):0.8,\
                  F_remota);",
        genes: 1000,
        evidence: Evidence::Genes,
    },
    Example {
        title: "From SNPs",
        summary: "7 species and 4,000 short loci in a VCF, with gene flow into one species (γ = 0.3).",
        file: "simulated-snps.vcf",
        network: "((((F_alba:1,F_aurea:1):0.6,(F_rosea:0.6)#H1:1::0.7):0.8,\
                  ((F_viridis:0.6,#H1:0::0.3):0.8,(F_rubra:0.7,F_glauca:0.7):0.7):1):1,F_remota:3.4);",
        genes: 4000,
        evidence: Evidence::Sites,
    },
];

impl Example {
    /// The text of its file: gene trees, one to a line, or a VCF. The seed is fixed, so it is always the
    /// same.
    pub fn simulate(&self) -> Result<String, newick::NewickError> {
        let (simulator, mut rng) =
            (Simulator::new(&newick::parse(self.network)?, Rho::INDEPENDENT, |_| 1), seeded(1, 0));
        if self.evidence == Evidence::Sites {
            let loci =
                (1..=self.genes).map(|locus| vcf::write_locus(locus, &simulator.snps(THETA, &mut rng)));
            return Ok(
                vcf::write_header("simulated by Quartweave", simulator.names()) + &loci.collect::<String>()
            );
        }
        Ok((0..self.genes).map(|_| newick::write(&simulator.rooted_gene(&mut rng)) + "\n").collect())
    }
}
