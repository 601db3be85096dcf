//! JaCoCo's execution data: which probes of which classes were hit. A class with no hit is not in it, so it gives
//! no total, and no percentage. A JVM device needs no JaCoCo: it gives all of an app's own methods as one class.

use std::collections::BTreeMap;

const HEADER: [u8; 5] = [0x01, 0xc0, 0xc0, 0x10, 0x07];
const SESSION: u8 = 0x10;
const CLASS: u8 = 0x11;
/// An app of a hundred thousand classes stays under it.
const MAX_COVERAGE_BYTES: usize = 12 << 20;
const MAX_METHODS: u32 = 1 << 20;
/// The id and the name of that one class.
const METHODS: u64 = 0;
const METHODS_NAME: &[u8] = b"sidetrip/methods";

/// By class id.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Coverage(BTreeMap<u64, Class>);

#[derive(Clone, Debug, PartialEq)]
struct Class {
    /// In Java's own UTF-8.
    name: Vec<u8>,
    probes: u32,
    /// Lowest bit first.
    hits: Vec<u8>,
}

#[derive(Debug, thiserror::Error)]
#[error("it is no whole JaCoCo file of up to {} MB; give a `coverage.ec` as the app wrote it", MAX_COVERAGE_BYTES >> 20)]
pub struct CoverageError;

impl Coverage {
    /// `have_run` has a bit for each of so many methods, the lowest first.
    pub fn of_methods(methods: u32, mut have_run: Vec<u8>) -> Coverage {
        let probes = methods.min(MAX_METHODS);
        have_run.resize(probes.div_ceil(8) as usize, 0);
        let class = Class { name: METHODS_NAME.into(), probes, hits: have_run };
        Coverage((probes > 0).then_some((METHODS, class)).into_iter().collect())
    }

    /// How many of the app's own methods have run, and how many it has.
    pub fn methods(&self) -> (u64, u64) {
        self.0.get(&METHODS).map(|class| (class.count_hits(), class.probes.into())).unwrap_or_default()
    }

    /// Only what JaCoCo has written.
    pub fn of_jacoco(&self) -> Coverage {
        let mut classes = self.0.clone();
        classes.remove(&METHODS);
        Coverage(classes)
    }

    pub fn is_in(bytes: &[u8]) -> bool {
        bytes.starts_with(&HEADER[..3])
    }

    /// Several files may be joined end to end.
    pub fn read(mut bytes: &[u8]) -> Result<Coverage, CoverageError> {
        let mut coverage = Coverage::default();
        if !bytes.starts_with(&HEADER) || bytes.len() > MAX_COVERAGE_BYTES {
            return Err(CoverageError);
        }
        while !bytes.is_empty() {
            coverage.read_block(&mut bytes).ok_or(CoverageError)?;
        }
        Ok(coverage)
    }

    fn read_block(&mut self, bytes: &mut &[u8]) -> Option<()> {
        fn text<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
            let length = u16::from_be_bytes(bytes.split_off(..2)?.try_into().ok()?);
            bytes.split_off(..length.into())
        }
        match *bytes.split_off_first()? {
            SESSION => text(bytes).and_then(|_| bytes.split_off(..16)).map(drop),
            CLASS => {
                let id = u64::from_be_bytes(bytes.split_off(..8)?.try_into().ok()?);
                let name = text(bytes)?.to_vec();
                let groups = bytes.split_off(..=bytes.iter().take(4).position(|byte| byte & 0x80 == 0)?)?;
                let probes = groups.iter().rfold(0, |sum, group| sum << 7 | u32::from(group & 0x7f));
                self.add(id, &Class { name, probes, hits: bytes.split_off(..probes.div_ceil(8) as usize)?.to_vec() });
                Some(())
            }
            kind => (kind == HEADER[0] && bytes.split_off(..4)? == &HEADER[1..]).then_some(()),
        }
    }

    /// Whether it has a hit that is new. One id with two names is two builds, and the first stands.
    fn add(&mut self, id: u64, class: &Class) -> bool {
        let known = self.0.entry(id).or_insert_with(|| Class { hits: vec![0; class.hits.len()], ..class.clone() });
        let is_new = (&known.name, known.probes) == (&class.name, class.probes)
            && known.hits.iter().zip(&class.hits).any(|(known, hit)| hit & !known != 0);
        if is_new {
            known.hits.iter_mut().zip(&class.hits).for_each(|(known, hit)| *known |= hit);
        }
        is_new
    }

    /// Gives the classes that have gained a hit.
    pub fn merge(&mut self, other: &Coverage) -> Coverage {
        Coverage(
            other
                .0
                .iter()
                .filter(|(id, class)| self.add(**id, class))
                .map(|(id, class)| (*id, class.clone()))
                .collect(),
        )
    }

    /// Nothing, if it is empty.
    pub fn write(&self) -> Vec<u8> {
        let mut bytes = if self.is_empty() { Vec::new() } else { HEADER.to_vec() };
        for (id, Class { name, probes, hits }) in &self.0 {
            bytes.extend([&[CLASS][..], &id.to_be_bytes(), &(name.len() as u16).to_be_bytes(), name].concat());
            let mut rest = *probes;
            while rest > 0x7f {
                bytes.push(rest as u8 | 0x80);
                rest >>= 7;
            }
            bytes.push(rest as u8);
            bytes.extend(hits);
        }
        bytes
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn classes(&self) -> usize {
        self.0.len()
    }

    /// In the classes that have a hit.
    pub fn probes(&self) -> u64 {
        self.0.values().map(|class| u64::from(class.probes)).sum()
    }

    pub fn hits(&self) -> u64 {
        self.0.values().map(Class::count_hits).sum()
    }
}

impl Class {
    fn count_hits(&self) -> u64 {
        self.hits.iter().map(|byte| u64::from(byte.count_ones())).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn of(hits: Vec<u8>) -> Coverage {
        Coverage([(7, Class { name: b"a/B".into(), probes: 8 * hits.len() as u32, hits })].into())
    }

    #[test]
    fn methods_add_up_over_devices_and_are_kept_from_jacoco() {
        let mut all = Coverage::read(&Coverage::of_methods(20, vec![0b11]).write()).unwrap();
        all.merge(&Coverage::of_methods(20, vec![0b110, 1]));
        all.merge(&of(vec![1]));
        assert_eq!((all.methods(), all.of_jacoco()), ((4, 20), of(vec![1])));
    }

    proptest! {
        #![proptest_config(crate::seeded(300))]

        #[test]
        fn joined_files_read_as_their_union_and_cut_ones_are_refused(a: [u8; 20], b: [u8; 20], cut in 1..20usize) {
            let joined = [of(a.into()).write(), of(b.into()).write()].concat();
            let union = of((0..20).map(|at| a[at] | b[at]).collect());
            prop_assert_eq!(&Coverage::read(&joined).unwrap(), &union);
            prop_assert!(union.clone().merge(&of(a.into())).is_empty() && Coverage::read(&joined[..joined.len() - cut]).is_err());
        }
    }
}
