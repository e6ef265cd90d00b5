import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { describe, expect, test } from "vitest";
import { renderCsv } from "@/lib/report/csv";
import { renderHtml } from "@/lib/report/html";
import { renderPdf } from "@/lib/report/pdf";
import { formatBytes } from "@/lib/units/format";
import { bufferwise, bufferwiseJson } from "@/bench/support/cli";
import { statedLink } from "../support/links";
import { lacks } from "../support/outside";
import { freshLocation } from "../support/store";

const link = statedLink();
const fleet = (names: string[]) => ({
  kind: "fleet",
  title: "Fleet",
  madeAtMs: 0,
  notices: [],
  links: names.map((name, id) => ({ id, name, ...link })),
});
const pagesOf = (pdf: Buffer) =>
  execFileSync("pdftotext", ["-layout", "-", "-"], { input: pdf, encoding: "utf8" }).split("\f").slice(0, -1);

test("no CSV cell runs as a formula, whichever separator the spreadsheet expects", () => {
  const names = ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", " =1", "\r=1", "a;=1", 'a;"=1', "＝1"];
  const rows = parse(renderCsv(fleet(names)), { bom: true, columns: true });
  expect(rows).toHaveLength(names.length);
  for (const cell of rows.flatMap((row) => row.link.split(";"))) expect(cell).not.toMatch(/^[\s"]*[=+\-@＝]/);
  expect(rows[0]).toMatchObject({ current_bytes: "125000000", rtt_ms: "80", long_flows: "2000" });
});

test("the HTML keeps markup as text, and refers to nothing outside itself", () => {
  const html = renderHtml({ ...fleet(['<img src=x onerror="alert(1)">']), title: "</title><script>" });
  expect(html).toContain("&#60;img src=x");
  expect(html).not.toMatch(/<(img|script|link)|https?:|url\(/);
});

describe.skipIf(lacks("pdftotext"))("the PDF", () => {
  test("of 500 links has the decision on page one, and every link under a header", async () => {
    const names = Array.from({ length: 500 }, (_, at) => `router-${at} xe-0/0/0`);
    const [first, ...rest] = pagesOf(await renderPdf(fleet(names)));
    expect(first).toMatch(/advised on 500 of 500 links[^]*Gain[^]*Risk[^]*Approved by/);
    for (const name of names) expect(rest.find((page) => page.includes(name))).toMatch(/Link +Rate +n +RTT/);
    expect(rest.length).toBeLessThan(15);
  });

  test("prints the scripts that it can, and shows the code of each character that it cannot", async () => {
    const text = pagesOf(await renderPdf(fleet(["Łódź", "Москва", "Αθήνα", "東京", "אב"]))).join();
    for (const shown of ["Łódź", "Москва", "Αθήνα", "[U+6771][U+4EAC]", "[U+05D0][U+05D1]", "cannot set"])
      expect(text).toContain(shown);
  });

  test("from analyze has the size that analyze prints, and curves that are not images", async () => {
    const path = `${(await freshLocation()).data}/advice.pdf`;
    const capture = "test/fixtures/known-flows/steady-v9-unsampled.pcap";
    const { links } = await bufferwiseJson(
      "analyze",
      capture,
      "--rate",
      "100M",
      "--rtt",
      "40-120ms",
      "--buffer",
      "250ms",
      "--report",
      path,
    );
    const [first, ...rest] = pagesOf(readFileSync(path));
    expect(first).toContain(formatBytes(links[0].recommendation.bytes));
    expect(first).toContain("Approved by");
    expect(rest.join()).toMatch(/Loss against buffer size[^]*Assumptions and data quality[^]*Steps and rollback/);
    expect(readFileSync(path, "latin1")).not.toContain("/Subtype /Image");
  });
});

test("analyze refuses to write its report over its input", async () => {
  const path = `${(await freshLocation()).data}/links.csv`;
  writeFileSync(path, "name,rate,rtt,flows\na,10G,80ms,100\n");
  expect(await bufferwise("analyze", path, "--report", path)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("one of the files to read"),
  });
  expect(readFileSync(path, "utf8")).toContain("a,10G");
});
