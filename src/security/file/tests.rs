use super::*;

/// Test set 1 of TS 35.208.
const K: &str = "465b5ce8b199b49faa5f0a2ee238a6bc";
const OP: &str = "cdc202d5123e20f62b6d676ac72cb318";
const OPC: &str = "cd63cb71954a9f4e48a5994e37a02baf";

#[test]
fn a_key_file_is_read_as_people_and_cores_save_it() {
    let spaced = "465B5CE8 B199B49F AA5F0A2E E238A6BC";
    for text in [
        format!("imsi,k,opc\n001010000000001,{K},{OPC}"),
        format!("\u{feff}Batch 7;;\r\nICCID;OP;Ki;IMSI\r\n89;0x{OP};{spaced};1010000000001\r\n"),
        format!(
            "supi\tkey\topc\top\talgorithm\n# none\nimsi-001010000000001\t{K}\t\t{OP}\tMilenage"
        ),
        format!(
            "#\n# Kept in the following format: \"Name,Auth,IMSI,Key,OP_Type,OP/OPc,AMF\"\n\
                 #ue0,mil,001010000000009,,,\nue1,mil,001010000000001,{K},op,{OP},8000,000000001234,7,dynamic\n"
        ),
        format!("Name,Auth,IMSI,Key,OP_Type,OP\nue1,mil,001010000000001,{K},opc,{OPC}"),
        format!("imsi,security.k,security.opc,security.op\n001010000000001,{spaced},,{OP}"),
        format!("ueId,k,milenage.op.opValue\nimsi-001010000000001,{K},{OP}"),
        format!(
            "# UE\nsupi: 'imsi-001010000000001' # SIM\nkey: '{K}'\nop: '{OPC}'\nopType: 'OPC'\nuac:\n  key: 1\n"
        ),
        format!(
            "[rf]\nk = 1\n[usim]\nmode = soft\nalgo = milenage\n#opc = {K}\nop  = {OP}\nk = {K}\nimsi = 001010000000001"
        ),
        format!(
            r#"{{"imsi":"2620100"}} {{"imsi":"001010000000001","security":{{"k":"{spaced}","op":null,"opc":"{OPC}"}}}}"#
        ),
        format!(
            "[\n{{\"imsi\": 1010000000001,\n\"security\": {{\"k\": \"{K}\", \"op\": \"{OP}\"}}}}\n]"
        ),
        format!(
            "+--+\n| ueid | supi | key | OP | OPc |\n+--+\n| 9 | NULL | NULL | | |\n| 1 | 001010000000001 | 0x{K} | NULL | {OPC} |\n+--+\n2 rows in set"
        ),
        format!(" imsi | k | opc\n------+---+---\n 001010000000001 | {K} | {OPC}\n(1 row)"),
        format!(
            "/* lab: {{ */\nue_db: [{{\n sim_algo: \"milenage\", // not xor\n imsi: \"001010000000001\", amf: 0x9001,\n\
             K: \"{K}\", pdn_list: [{{ name: \"ims\" }}], opc: \"{OPC}\",\n}}, {{ imsi: \"001010000000002\" }}],"
        ),
        format!(
            "# UE\nuicc0 = {{\nimsi = \"001010000000001\";\nkey = \"{K}\";\nopc= \"{OPC}\";\nnssai_sst=1;\n}}"
        ),
        format!(
            "uicc0:\n  imsi: 001010000000001\n  pdu_sessions:\n    - key: 1\n  key: {K}\n  opc: '{OPC}'"
        ),
        format!("ueId,encPermanentKey,encOpcKey\nimsi-001010000000001,{K},{OPC}"),
        format!("ueId,permanentKey.permanentKeyValue,opc.opcValue\nimsi-001010000000001,{K},{OPC}"),
    ] {
        let file = KeyFile::parse(text.as_bytes()).unwrap();
        let [SharedSecret { secret, supis }] = &file.secrets[..] else { panic!("{text}") };
        let key = |text| Key::parse(text).unwrap();
        let expected = [
            Secret::WithOpc { k: key(K), opc: key(OPC) },
            Secret::WithOp { k: key(K), op: key(OP) },
        ];
        assert_eq!(*secret, expected[usize::from(!text.contains(OPC))], "{text}");
        assert_eq!(supis[..], [Supi::parse("001010000000001").unwrap()], "{text}");
    }
}

#[test]
fn an_error_gives_line_and_cause_and_quotes_no_cell() {
    let (header, imsi) = ("imsi,k,opc,algorithm\n", "001010000000001");
    for (text, expected) in [
        (format!("{header}{imsi},{},{OPC}", &K[1..]), "line 2: k has 31 digits, not 32"),
        (format!("{header}\n{imsi},{K},{OPC}g"), "line 3: opc has a character that"),
        (format!("{header}{K},{imsi},{OPC}"), "line 2: imsi is not 6 to 15 digits"),
        (format!("{header}1.01E+12,{K},{OPC}"), "line 2: imsi is not 6 to 15 digits"),
        (format!("{header}{imsi},{K}"), "line 2: Milenage needs opc or op"),
        (format!("{header}{imsi},{K},,{OPC}"), "line 2: algorithm is not"),
        (format!("{header}{imsi},{K},{OPC},,{OP}"), "line 2: a cell is under no column"),
        (format!("{header}{imsi},,"), "no subscriber has a key"),
        (format!("{header}{imsi},{K},{OPC}\n{K}"), "line 3: imsi is not"),
        (format!("supi: {imsi}\nkey: {K}0\nop: {OP}"), "line 2: k has 33 digits"),
        (format!("{{\"k\": \"{K}\"\n\"{OP}"), "line 2: the JSON is broken"),
        (format!("{{}} {{\"k\": \"{K}\"}}"), "line 1: Milenage needs"),
        (format!("<k>{K}</k>"), "line 1: no header was found; a key file is a table"),
        (format!("imsi,opc\n{imsi},{OPC}"), "line 1: the header lacks k"),
        (format!("{imsi},{K},{OPC}"), "line 1: no header was found"),
        (format!("#\nue,mil,{imsi},{K},{OPC},opc"), "line 2: op/opc has a character"),
    ] {
        let error = KeyFile::parse(text.as_bytes()).unwrap_err().to_string();
        assert!(error.starts_with(expected), "{error}");
        assert!([K, OP, OPC].iter().all(|key| !error.contains(&key[4..10])), "{error}");
    }
}

#[test]
fn debug_output_has_no_key() {
    let file = KeyFile::parse(format!("imsi,k,opc,kamf\n262011,{K},{OPC},{K}{OP}").as_bytes());
    let printed = format!("{:?}{0:x?}", file.unwrap());
    assert_eq!(printed.matches("Key(..)").count(), 6);
    assert!(!printed.contains("70, 91") && !printed.contains("46, 5b"), "{printed}");
}

#[test]
fn a_fault_within_braces_is_named_at_its_line() {
    let subscriber = format!("uicc0 = {{\nimsi = \"001010000000001\";\nkey = \"{K}\";\n");
    for (rest, line, cause) in
        [("}", 3, "needs opc"), ("", 3, "never closed"), ("key = \"1\";}", 4, "set twice")]
    {
        let error = KeyFile::parse(format!("{subscriber}{rest}").as_bytes()).unwrap_err();
        assert!(error.line == Some(line) && error.cause.contains(cause), "{error}");
    }
}

#[test]
fn each_subscriber_that_is_passed_over_is_named() {
    let good = format!("{{ imsi: \"001010000000001\", K: \"{K}\", opc: \"{OPC}\" }}");
    for (text, expected) in [
        (format!("imsi,k,opc\n262011,{K},{OPC}\n262012,,"), "line 3: the subscriber has no key"),
        (
            format!("ue_db: [{good},\n{{ imsi: \"262012\", secret: \"{K}\" }}]"),
            "line 2: the subscriber has no key",
        ),
        (
            format!("ue_db: [{good},\n{{ sim_algo: \"tuak\", K: \"{K}{K}\" }}]"),
            "line 2: the subscriber uses TUAK",
        ),
        (format!("ue_db: [{good}],\n#include \"more.cfg\""), "line 2: an include is not followed"),
        (
            format!("[{{\"k\": \"{K}\", \"op\": \"{OP}\"}},\n{{\"key_k\": \"{K}\"}}]"),
            "line 2: this entry has no field",
        ),
    ] {
        let file = KeyFile::parse(text.as_bytes()).unwrap();
        let [passed_over] = &file.passed_over[..] else { panic!("{text}") };
        assert!(file.rows == 1 && passed_over.to_string().starts_with(expected), "{passed_over}");
    }
}

#[test]
fn only_a_subscriber_within_ue_db_is_a_test_usim_by_default() {
    let subscriber = format!("{{ imsi: \"001010000000001\", K: \"{K}\" }}");
    assert!(KeyFile::parse(format!("ue_db: [{subscriber}]").as_bytes()).is_ok());
    let error =
        KeyFile::parse(format!("// as in ue_db\nue_list: [{subscriber}]").as_bytes()).unwrap_err();
    assert!(error.cause.contains("needs opc"), "{error}");
}
