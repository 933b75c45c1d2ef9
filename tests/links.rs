//! Every relative link in the README and under `docs` leads to a file, and to a heading in it.

use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn pages_under(folder: &Path) -> Vec<PathBuf> {
    let mut pages = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            pages.extend(pages_under(&path));
        } else if path.extension().is_some_and(|extension| extension == "md") {
            pages.push(path);
        }
    }
    pages
}

/// The lines of a page that are outside its fenced code blocks.
fn prose(page: &Path) -> Vec<String> {
    let text = fs::read_to_string(page).unwrap();
    text.split("```").step_by(2).flat_map(str::lines).map(String::from).collect()
}

/// The targets of the links `[text](target)` in a line, outside its code spans.
fn inline_targets(line: &str) -> Vec<String> {
    let text: String = line.split('`').step_by(2).collect();
    text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap().to_owned()).collect()
}

/// The label and the target of a line `[label]: target`.
fn definition(line: &str) -> Option<(&str, &str)> {
    line.strip_prefix('[')?.split_once("]: ")
}

/// The anchor that GitHub gives to a line, if it is a heading.
fn anchor(line: &str) -> Option<String> {
    let title = line.strip_prefix('#')?.trim_start_matches('#').trim().to_lowercase();
    Some(title.replace(' ', "-").replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), ""))
}

fn resolves(page: &Path, target: &str) -> bool {
    let (file, fragment) = target.split_once('#').unwrap_or((target, ""));
    let file = if file.is_empty() { page.to_owned() } else { page.with_file_name(file) };
    let is_the_heading = |line: &String| anchor(line).as_deref() == Some(fragment);
    file.exists() && (fragment.is_empty() || prose(&file).iter().any(is_the_heading))
}

#[test]
fn relative_links_resolve() {
    let mut pages = pages_under(&Path::new(ROOT).join("docs"));
    pages.push(Path::new(ROOT).join("README.md"));
    let (mut checked, mut broken) = (0, Vec::new());
    for page in &pages {
        for line in prose(page) {
            let mut targets = inline_targets(&line);
            targets.extend(definition(&line).map(|(_, target)| target.to_owned()));
            for target in targets.iter().filter(|target| !target.contains("://")) {
                checked += 1;
                if !resolves(page, target) {
                    broken.push(format!("{}: {target}", page.display()));
                }
            }
        }
    }
    assert!(checked > pages.len(), "only {checked} links were found");
    assert!(broken.is_empty(), "broken links:\n{}", broken.join("\n"));
}

/// rustdoc has no `.md` files, so `src/lib.rs` must give such links another target.
#[test]
fn pages_in_rustdoc_have_their_links_redirected() {
    let library = fs::read_to_string(Path::new(ROOT).join("src/lib.rs")).unwrap();
    for page in ["docs/lists.md", "docs/derive.md", "docs/limits.md"] {
        let (before, _) = library.split_once(&format!("(\"../{page}\")")).unwrap();
        let own_docs = before.rsplit("\npub ").next().unwrap();
        for line in prose(&Path::new(ROOT).join(page)) {
            for target in inline_targets(&line) {
                assert!(!target.contains(".md"), "{page} must link to {target} by reference");
            }
            if let Some((label, _)) = definition(&line) {
                let is_redirected = own_docs.contains(&format!("/// [{label}]: "));
                assert!(is_redirected, "src/lib.rs must define [{label}] for {page}");
            }
        }
    }
}
