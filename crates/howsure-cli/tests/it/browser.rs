//! The page in headless Chromium.

use std::io::Write;
use std::os::unix::fs::MetadataExt;

use serde_json::Value;

use crate::*;

/// Looks into each frame of the outer page, and replaces that page with what it saw.
const INSPECTOR: &str = r#"
onload = () => {
  const seen = [...document.querySelectorAll("iframe")].map(frame => {
    const page = frame.contentDocument, all = query => [...page.querySelectorAll(query)];
    const probe = page.createElement("script");
    probe.textContent = "window.ran = true";
    const foreign = all("script, img, a, link, iframe, object").length;
    page.body.append(probe);
    const width = page.documentElement.clientWidth;
    const outside = all("main *").map(each => each.getBoundingClientRect());
    return {
      foreign,
      ran: frame.contentWindow.ran === true,
      text: page.querySelector("main").innerText,
      outside: outside.filter(box => box.left < -1 || box.right > width + 1).length,
      intervals: all("figure .interval").filter(line => line.getBoundingClientRect().width > 1).length,
      stroke: frame.contentWindow.getComputedStyle(page.querySelector(".interval")).stroke,
    };
  });
  document.body.textContent = JSON.stringify(seen).replace(/[<>&\u00a0]/g,
    mark => "\\u" + mark.charCodeAt(0).toString(16).padStart(4, "0"));
};"#;

fn chromium() -> Option<PathBuf> {
    let search = std::env::var_os("PATH")?;
    let in_folder = |folder: PathBuf| ["chromium", "chromium-browser"].map(|name| folder.join(name));
    std::env::split_paths(&search).flat_map(in_folder).find(|path| path.is_file())
}

/// What the inspector sees of `page` at a phone's width and at a desktop's.
fn inspect(chromium: &Path, folder: &Folder, page: &str) -> Vec<Value> {
    let page = page.replace('&', "&amp;").replace('"', "&quot;");
    let frames =
        [320, 1200].map(|width| format!("<iframe width={width} height=3000 srcdoc=\"{page}\"></iframe>"));
    folder.save(
        "outer.html",
        &format!("<!doctype html><meta charset=utf-8><script>{INSPECTOR}</script>"),
        frames,
    );
    let mut browser = Command::new(chromium);
    browser.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]);
    browser.args(["--disable-background-networking", "--disable-component-update", "--dump-dom"]);
    // Chromium will not start its sandbox as root. A file that we made tells who we are.
    if fs::metadata(folder.path("outer.html")).unwrap().uid() == 0 {
        browser.arg("--no-sandbox");
    }
    browser.arg(format!("--user-data-dir={}", folder.path("profile").display()));
    browser.arg(format!("file://{}", folder.path("outer.html").display()));
    let dom = Outcome::of("chromium", browser.output().unwrap()).success();
    serde_json::from_str(dom.split_once("<body>").unwrap().1.split_once("</body>").unwrap().0).unwrap()
}

#[test]
fn the_page_fits_a_phone_and_runs_nothing() {
    let Some(chromium) = chromium() else {
        let required = std::env::var("HOWSURE_REQUIRE_BROWSER").is_ok_and(|value| value == "1");
        assert!(!required, "HOWSURE_REQUIRE_BROWSER is 1, and chromium is not on the PATH");
        // The test harness would hide what `eprintln!` says.
        return writeln!(std::io::stderr(), "skipped the browser test: chromium is not on the PATH").unwrap();
    };
    let (folder, arguments) = hostile(HOSTILE[0]);
    let printed = folder.howsure(&format!("{arguments} --report r.html")).success();
    let views = inspect(&chromium, &folder, &folder.load("r.html"));
    assert_eq!(views.len(), 2);
    for view in views {
        let text = view["text"].as_str().unwrap();
        assert!(text.starts_with(printed.lines().next().unwrap()), "{text}");
        HOSTILE.iter().for_each(|name| assert!(text.contains(&howsure::text::printable(name)), "{text}"));
        assert!(view["foreign"] == 0 && view["ran"] == false && view["outside"] == 0, "{view}");
        // Two learners and their difference, in a style that the page's policy lets through.
        assert!(view["intervals"] == 3 && view["stroke"] != "none", "{view}");
    }
}
