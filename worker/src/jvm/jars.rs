//! Gets the pinned jars. Maven fetches them, so that a user's mirror, proxy and local repository all count.

use super::cache::unwritable;
use super::java::Java;
use crate::fault::Fault;
use crate::tether::Tethered;
use ring::digest::{Context, SHA256};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::Stdio;
use tokio::io::{AsyncBufReadExt, BufReader};
use tokio::process::Command;

const COPY: &str = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy";

pub(super) struct Jar<'a> {
    group: &'a str,
    artifact: &'a str,
    version: &'a str,
    sha256: &'a str,
}

impl<'a> Jar<'a> {
    pub(super) fn all_in(lock: &'a str) -> Result<Vec<Jar<'a>>, Fault> {
        let read = |line: &'a str| match line.split([':', ' ']).filter(|it| !it.is_empty()).collect::<Vec<_>>()[..] {
            [group, artifact, version, sha256] => Ok(Jar { group, artifact, version, sha256 }),
            _ => Err(Fault::Unusable(format!("jars.lock has the line {line:?}; write GROUP:ARTIFACT:VERSION SHA256"))),
        };
        let lines = lock.lines().filter_map(|line| line.split('#').next()).map(str::trim);
        lines.filter(|line| !line.is_empty()).map(read).collect()
    }

    fn file_name(&self) -> String {
        format!("{}-{}.jar", self.artifact, self.version)
    }

    /// Gives its path.
    fn check_in(&self, folder: &Path) -> Result<PathBuf, Fault> {
        let Jar { group, artifact, version, sha256: pinned } = self;
        let path = folder.join(self.file_name());
        let found = sha256(&path).map_err(|cause| unwritable(&path, cause))?;
        if found == *pinned {
            return Ok(path);
        }
        Err(Fault::Unusable(format!(
            "{group}:{artifact}:{version} has the SHA-256 {found}, and not the pinned {pinned}; remove it from Maven's \
             local repository, check Maven's mirror, and try again"
        )))
    }
}

/// Puts them into `folder`, and gives their paths.
pub(super) async fn fetch(
    jars: &[Jar<'_>],
    java: &Java,
    folder: &Path,
    progress: fn(&str),
) -> Result<Vec<PathBuf>, Fault> {
    let project = folder.with_file_name("pom.xml");
    std::fs::write(&project, pom(jars)).map_err(|cause| unwritable(&project, cause))?;
    let mut maven = Command::new("mvn");
    maven.args(["--batch-mode", COPY, "--file"]).arg(project).env("SIDETRIP_JARS", folder).env("JAVA_HOME", &java.home);
    maven.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut maven = Tethered::start(maven).map_err(no_maven)?;
    let mut complaint = None;
    if let Some(output) = maven.child.stdout.take() {
        let mut lines = BufReader::new(output).split(b'\n');
        while let Ok(Some(line)) = lines.next_segment().await {
            let line = String::from_utf8_lossy(&line);
            let is_fetched = |jar: &Jar| line.contains("Downloading") && line.ends_with(&jar.file_name());
            if let Some(index) = jars.iter().position(is_fetched) {
                progress(&format!("  {} of {}: {}", index + 1, jars.len(), jars[index].file_name()));
            }
            complaint = complaint.or(line.strip_prefix("[ERROR] ").map(str::to_owned));
        }
    }
    if !maven.child.wait().await.map_err(no_maven)?.success() {
        return Err(Fault::Unusable(format!(
            "Maven cannot get the JVM device's jars ({}); check the network, and the mirror or proxy in \
             ~/.m2/settings.xml",
            complaint.as_deref().unwrap_or("see what `mvn --version` says")
        )));
    }
    jars.iter().map(|jar| jar.check_in(folder)).collect()
}

pub(super) async fn find_maven(java: &Java) -> Result<(), Fault> {
    let mut maven = Command::new("mvn");
    maven.arg("--version").env("JAVA_HOME", &java.home).kill_on_drop(true).output().await.map(drop).map_err(no_maven)
}

fn no_maven(cause: io::Error) -> Fault {
    let cure = "install it (`apt install maven`), or copy the cache of a machine with the same Java";
    Fault::Unusable(format!("Maven gets the JVM device's jars, and `mvn` cannot be run ({cause}); {cure}"))
}

/// The plug-in copies just what is listed, so nothing that is not pinned comes along.
fn pom(jars: &[Jar]) -> String {
    let item = |Jar { group, artifact, version, .. }: &Jar| {
        let name = format!("<groupId>{group}</groupId><artifactId>{artifact}</artifactId><version>{version}</version>");
        format!("<artifactItem>{name}</artifactItem>")
    };
    format!(
        "<project>
           <modelVersion>4.0.0</modelVersion>
           <groupId>sidetrip</groupId><artifactId>jars</artifactId><version>0</version><packaging>pom</packaging>
           <build><plugins><plugin>
             <artifactId>maven-dependency-plugin</artifactId>
             <configuration>
               <outputDirectory>${{env.SIDETRIP_JARS}}</outputDirectory>
               <artifactItems>{}</artifactItems>
             </configuration>
           </plugin></plugins></build>
         </project>",
        String::from_iter(jars.iter().map(item))
    )
}

fn sha256(path: &Path) -> io::Result<String> {
    let mut file = std::fs::File::open(path)?;
    let mut hasher = Context::new(&SHA256);
    let mut buffer = vec![0; 1 << 16];
    loop {
        match file.read(&mut buffer)? {
            0 => return Ok(hex::encode(hasher.finish())),
            length => hasher.update(&buffer[..length]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_jar_that_differs_from_its_pin_is_refused() {
        let lock = "# abc\n\norg.example:a:1 ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad # why\n";
        let [jar] = &Jar::all_in(lock).unwrap()[..] else { panic!() };
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("a-1.jar"), "abc").unwrap();
        assert!(jar.check_in(folder.path()).is_ok());
        std::fs::write(folder.path().join("a-1.jar"), "abd").unwrap();
        assert!(jar.check_in(folder.path()).unwrap_err().to_string().contains("org.example:a:1 has the SHA-256"));
    }
}
