//! Fuzzes the reader of workbooks. Checksums would stop most changes to a whole file, so the input is the part that
//! holds the cells, and its container is built around it: a sheet of `.xlsx`, the content of `.ods`, or the records of `.xls`.

#![no_main]

use std::io::{Cursor, Write};

use mgc::{Document, ErrorKind, ReadOptions, Source};
use zip::write::SimpleFileOptions;

const WORKBOOK: &str = r#"<workbook xmlns:r="r"><sheets><sheet name="a" sheetId="1" r:id="r1"/></sheets></workbook>"#;
const RELATIONS: &str = r#"<Relationships><Relationship Id="r1" Target="worksheets/sheet1.xml"
    Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet"/></Relationships>"#;
const ROOT: &str = r#"<Relationships><Relationship Id="r1" Target="xl/workbook.xml"
    Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"/></Relationships>"#;

fn archive(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        archive
            .start_file(*name, SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored))
            .unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn packed(part: &[u8]) -> Vec<u8> {
    if part.starts_with(b"<worksheet") {
        archive(&[
            ("_rels/.rels", ROOT.as_bytes()),
            ("xl/workbook.xml", WORKBOOK.as_bytes()),
            ("xl/_rels/workbook.xml.rels", RELATIONS.as_bytes()),
            ("xl/worksheets/sheet1.xml", part),
        ])
    } else if part.starts_with(b"<") {
        let kind = b"application/vnd.oasis.opendocument.spreadsheet";
        archive(&[("mimetype", kind), ("META-INF/manifest.xml", b"<manifest/>"), ("content.xml", part)])
    } else {
        let mut file = cfb::CompoundFile::create_with_version(cfb::Version::V3, Cursor::new(Vec::new())).unwrap();
        file.create_stream("Workbook").unwrap().write_all(part).unwrap();
        file.into_inner().into_inner()
    }
}

// The reader catches calamine's panics, which libFuzzer's own hook would take for crashes. One that escapes still is one.
libfuzzer_sys::fuzz_target!(init: std::panic::set_hook(Box::new(|_| {})), |part: &[u8]| {
    let mut options = ReadOptions::default();
    options.limits.file_size = 1 << 20;
    for (_, document) in Document::read_each(Source::Bytes("input", &packed(part)), &options) {
        match document {
            Ok(document) => assert!(document.warnings().iter().all(|warning| !warning.to_string().is_empty())),
            Err(error) => assert!(error.kind() != ErrorKind::Inexact && !error.to_string().is_empty()),
        }
    }
});
