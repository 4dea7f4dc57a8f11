mod fitting;
mod identifiability;
