//! Ways of saving a table that all read as its clean form.

use super::*;
use crate::Source;

const CLEAN: &str = "size,café\n1234.5,7\n-0.25,9\n30,8\n";
const VALUES: [f64; 6] = [1234.5, 7.0, -0.25, 9.0, 30.0, 8.0];

#[test]
fn encodings() {
    let marked = format!("\u{feff}{CLEAN}");
    for file in [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
        encoding_rs::WINDOWS_1252.encode(CLEAN).0.into(),
        CLEAN.replace('é', "e\u{301}").into(),
    ] {
        assert_eq!(values(file, "size,café", ""), VALUES);
    }
    let russian = encoding_rs::WINDOWS_1251.encode("вес\n3\n1\n2\n").0;
    assert_eq!(values(&russian, "ВЕС", "--encoding cp1251"), [3.0, 1.0, 2.0]);
    assert_refused(numbers(&russian, "вес", ""), &["--encoding"]);
}

#[test]
fn delimiters_padding_and_surroundings() {
    for file in [
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', "\r\r\n"),
        CLEAN.trim_end().to_owned(),
        CLEAN.replace(',', ";"),
        CLEAN.replace(',', ";").replace('.', ","),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', "\t").replace('.', ","),
        CLEAN.replace(',', " "),
        CLEAN.replace(',', "    ").replace('\n', " \n  "),
        CLEAN.replace(',', " ").replace('.', ","),
        CLEAN.replace(',', " , "),
        CLEAN.replace(',', ",\t"),
        CLEAN.replace('\n', ",,\n"),
        CLEAN.replace('\n', "\n\n,\n  \n"),
        CLEAN.replace(',', ",,"),
        format!("sep=;\n{}", CLEAN.replace(',', ";")),
        format!("Sizes by café\n{CLEAN}"),
        format!("Sizes,\n,\n{CLEAN}"),
        format!("\"Sizes, by café\"\n\n{CLEAN}"),
        format!("# Exported: 2020-01-01\n# Rows, 3\n{CLEAN}"),
        format!("```csv\n{CLEAN}```\n"),
        format!("# {}", CLEAN.replace(',', " ")),
        "\"size\", \"café\"\n\"1,234.5\", \"7\"\n\"-0.25\", \"9\"\n\"30\", \"8\"\n".to_owned(),
        "size,café\n\"1234,5\",7\n\"-0,25\",9\n30,8\n".to_owned(),
        "\"size\" \"café\"\n\"1\" 1234.5 7\n\"2\" -0.25 9\n\"3\" 30 8\n".to_owned(),
        "| size | café |\n|---|---:|\n| 1234.5 | 7 |\n| -0.25 | 9 |\n| 30 | 8 |\n".to_owned(),
    ] {
        assert_eq!(values(file, "size,café", ""), VALUES);
    }
}

#[test]
fn numbers_as_people_write_them() {
    for (cell, value) in [
        ("1,234,567", 1_234_567.0),
        ("1.234.567,5", 1_234_567.5),
        ("12,34,567.5", 1_234_567.5),
        ("1\u{a0}234,5", 1234.5),
        ("1 234", 1234.0),
        ("1'234.5", 1234.5),
        ("$1,234.50", 1234.5),
        ("-$5", -5.0),
        ("$-5", -5.0),
        ("($5.50)", -5.5),
        ("5,50 €", 5.5),
        ("R$ 5", 5.0),
        ("\u{2212}5", -5.0),
        ("+5.", 5.0),
        ("1,5E-03", 0.0015),
        ("１２", 12.0),
        ("7.3%", 7.3),
        ("7,3 %", 7.3),
    ] {
        assert_eq!(values(format!("x;y\n{cell};1\n0;1\n0;2\n"), "x", ""), [value, 0.0, 0.0]);
        assert_eq!(values(format!("x\n{cell}\n{cell}\n{cell}\n"), "", ""), [value; 3]);
    }
}

#[test]
fn percentages_become_fractions_on_request() {
    let file = "return\n7.3%\n-1%\n0\n";
    assert_eq!(values(file, "", "--percent fraction"), [0.073, -0.01, 0.0]);
    assert_eq!(values(file, "", ""), [7.3, -1.0, 0.0]);
}

#[test]
fn whole_numbers_with_commas_between_stay_apart() {
    for file in ["u,x\n138,143\n93,104\n61,69\n,\n,\n", "u, x\n138, 143\n93, 104\n61, 69\n"] {
        assert_eq!(values(file, "u", ""), [138.0, 93.0, 61.0]);
    }
}

#[test]
fn one_column() {
    for file in [
        "1.5\n20\n3.25\n",
        "1,5\n20\n3,25\n",
        "x\n1,5\n20,0\n3,25\n",
        "1,50\n20,00\n3,25\n",
        "service time\n1.5\n\n20\n3.25\n",
        "weight, kg\n1.5\n20\n3.25\n",
        "Monthly report\nx\n1.5\n20\n3.25\n",
        "Report\n\nx\n1.5\n20\n3.25\n",
        "price paid\n1,50 €\n20,00 €\n3,25 €\n",
        "x,\n1.5,\n20,\n3.25,\n",
        ",x\n0,1.5\n1,20\n2,3.25\n",
        ",0\n0,1.5\n1,20\n2,3.25\n",
        "day,name,x\n1,a,1.5\n2,b,20\n3,c,3.25\n",
        "1.5 20 3.25\n",
        "1.5, 20, 3.25",
    ] {
        assert_eq!(values(file, "", ""), [1.5, 20.0, 3.25]);
    }
    assert_eq!(values("x\n1\n2\n3\n", "", ""), [1.0, 2.0, 3.0]);
}

#[test]
fn three_digits_after_a_mark_go_by_the_rest_of_the_file() {
    for (file, flags, first) in [
        ("x\n1.234\n2.345\n3.456\n", "", 1.234),
        ("x\n1,234\n2,345\n0,456\n", "", 1.234),
        ("x\n1,234\n345\n456\n120\n", "", 1234.0),
        ("x\n1,234\n2,345\n3,456\n", "--decimal point", 1234.0),
        ("x\n1,234\n2,345\n3,456\n", "--decimal comma", 1.234),
        ("x\n1.234\n2.345\n3.456\n", "--decimal comma", 1234.0),
        ("x;y\n1.234;1,5\n2.345;2\n3.456;3\n", "", 1234.0),
        ("x;y\n1.234;1.5\n2.345;2\n3.456;3\n", "", 1.234),
        ("x;y\n1,234;1\n2,345;2\n3,456;3\n", "", 1.234),
        ("x,y\n\"1,234\",1.5\n\"2,345\",2\n\"3,456\",3\n", "", 1234.0),
        ("1,234\n2,345\n3,456\n", "--decimal point", 1234.0),
    ] {
        assert_eq!(values(file, "1", flags)[0], first, "{file:?}");
    }
}

#[test]
fn columns_go_by_name_in_any_case_or_by_number() {
    let file = "Body Mass,\"cost, net\",a,A\n5,6,7,8\n1,1,1,1\n2,2,2,2\n";
    for (name, first) in
        [("BODY MASS", 5.0), ("body_mass", 5.0), ("cost, net", 6.0), ("a", 7.0), ("A", 8.0), ("2", 6.0)]
    {
        assert_eq!(values(file, name, "")[0], first);
    }
    assert_eq!(values("138,143\n93,104\n61,69\n", "2,1", ""), [143.0, 138.0, 104.0, 93.0, 69.0, 61.0]);
    assert_eq!(values("a,1.5\nb,2\nc,4\n", "", ""), [1.5, 2.0, 4.0]);
    assert_eq!(values("0,1\n0.5,1.5\n0.7,2.5\n0.1,3.5\n", "1", ""), [1.5, 2.5, 3.5]);
    assert_eq!(values("2020\n5\n7\n6\n", "2020", "--header yes"), [5.0, 7.0, 6.0]);
    assert_eq!(
        table("n,a,b\n1,5,6\n2,7,9\n3,1,1\n", "").unwrap().input(&query("").width(2)).unwrap().columns,
        ["a", "b"]
    );
}

#[test]
fn missing_values_are_dropped_and_counted() {
    let read =
        numbers("x,y\n5,\nNA,1\nN/A,1\n,1\nNaN,1\nnull,1\n7,1\n?,1\n-99,1\n6,1\n", "x", "--missing ?,-99")
            .unwrap();
    assert_eq!((read.values, codes(&read.warnings)), (vec![5.0, 7.0, 6.0], names("rows-dropped")));
    assert!(read.warnings[0].message.starts_with("Dropped 7 of 10 rows for missing values (7 in column x)."));
    let lone = numbers("x\n5\n\"\"\n7\n6\n", "", "").unwrap();
    assert!(lone.warnings[0].message.starts_with("Dropped 1 of 4 rows"));
}

#[test]
fn what_might_be_data_is_skipped_with_a_warning() {
    let rows = "a,5,1\nb,7,1\nc,6,2\n";
    for file in [
        format!("name,x,y\n{rows}Total,18,4\n"),
        format!("name,x,y\n{rows}\nMean:,6,1.3\nSource: the lab\n"),
        format!("name,x,y\n{rows}(3 rows)\n"),
        format!("name,x,y\n,kg,(s)\n{rows}"),
        format!("Samples,3\nname,x,y\n{rows}"),
        format!("who,first,second\nname,x,y\n{rows}"),
    ] {
        let read = numbers(&file, "x", "").unwrap();
        assert_eq!(
            (read.values, codes(&read.warnings)),
            (vec![5.0, 7.0, 6.0], names("lines-skipped")),
            "{file}"
        );
    }
    assert_eq!(values(format!("name,x,y\n{rows}Total,18,4\n"), "x", "--skip-footer 0").len(), 4);
    assert_eq!(
        values(format!("1,2,3\nname,x,y\n{rows}d,9,9\n"), "x", "--skip-lines 1 --skip-footer 1").len(),
        3
    );
    assert_eq!(values("rating,x\naverage,5\ngood,7\naverage,6\n", "x", "").len(), 3);
    let inside = numbers(format!("name,x,y\n{rows}Subtotal,18,4\n{rows}"), "x", "").unwrap();
    assert_eq!(codes(&inside.warnings), ["lines-skipped"]);
}

#[test]
fn arguments_part_into_a_path_and_columns() {
    let parsed = |argument: &str| argument.parse::<Source>().unwrap();
    let source = |path: &str, columns: &str| Source { path: path.into(), columns: names(columns) };
    assert_eq!(parsed("a.csv"), source("a.csv", ""));
    assert_eq!(parsed("a.csv:x,y"), source("a.csv", "x,y"));
    assert_eq!(parsed("-:time:s"), source("-", "time:s"));
    assert_eq!(parsed(r"C:\data\a.csv"), source(r"C:\data\a.csv", ""));
    assert_eq!(parsed("C:/data/a.csv:x"), source("C:/data/a.csv", "x"));
    assert!(["", ":x", "a.csv:", "a.csv:x,,y"].iter().all(|bad| bad.parse::<Source>().is_err()));
    if cfg!(unix) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("at 10:30").display().to_string();
        std::fs::write(&path, "").unwrap();
        assert_eq!(parsed(&path), source(&path, ""));
        assert_eq!(parsed(&format!("{path}:a:b")), source(&path, "a:b"));
    }
}
