import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import iconv from "iconv-lite";
import { afterAll, describe, expect, it } from "vitest";
import { readDocument } from "../../src/data/document.js";
import { exportDraws } from "../../src/data/export.js";
import { observationsIn } from "../../src/data/observations.js";
import { readTable } from "../../src/data/read.js";
import { InvalidInput } from "../../src/platform/errors.js";
import { rowsFrom } from "../../src/stats/numerics/rows.js";
import { plan, refusal } from "../support/fit.js";
import { forAll } from "../support/property.js";
import { workbook } from "../support/workbook.js";

const sheetOf = (file, options, limit) =>
  readTable(typeof file === "string" ? Buffer.from(file) : file, options, limit).sheet;
const read = (file, options) => {
  const { names, columns, flaws } = sheetOf(file, options);
  const flaw = flaws.find(Boolean);
  if (flaw) throw new Error(flaw.message);
  return { names, columns: columns.map((column) => [...column]) };
};

const CLEAN = "größe,n\n1.5,1200\n-0.25,7\n3,0\n";
const ROWS = [
  ["1.5", 1200],
  ["-0.25", 7],
  ["3", 0],
]
  .map(([a, b], i) => `<row r="${i + 4}"><c r="B${i + 4}"><v>${a}</v></c><c><f>1+1</f><v>${b}</v></c></row>`)
  .join("");
const HEADER = '<row r="3"><c r="B3" t="s"><v>0</v></c><c t="inlineStr"><is><t>n</t></is></c></row>';

describe("a table reads as the clean file does", () => {
  it.each(
    Object.entries({
      "with a byte-order mark": `\uFEFF${CLEAN}`,
      "in UTF-16": iconv.encode(CLEAN.replaceAll(",", "\t"), "utf-16be", { addBOM: true }),
      "in UTF-16 with no mark": iconv.encode(CLEAN, "utf-16le"),
      "in a code page": iconv.encode(CLEAN, "windows-1252"),
      "with semicolons and decimal commas": "größe;n\r\n1,5;1.200\r\n−0,25;7\r\n3;0\r\n",
      "with a sep line": `sep=|\n${CLEAN.replaceAll(",", "|")}`,
      "with carriage returns": CLEAN.replaceAll("\n", "\r"),
      "with blank rows": `\n${CLEAN.replaceAll("\n", "\n,\n\n")}`,
      "below a title": `Survey, 2024\nMade by us,\n\n${CLEAN}`,
      "with a footer and comments": `# made by us\n${CLEAN}# end\n\nSource: us\n`,
      "with units": CLEAN.replace("\n", "\n(kg),-\n"),
      "with units and no brackets": CLEAN.replace("\n", "\nmg/m2,count\n"),
      "as a Markdown table": "| größe | n |\n|---|---:|\n| 1.5 | 1200 |\n| -0.25 | 7 |\n| 3 | 0 |\n",
      "with cells padded by zero bytes": CLEAN.replace("größe", "größe\0\0").replace("1.5", "1.5\0"),
      "as JSON records by row number":
        '{"0": {"größe": 1.5, "n": 1200}, "1": {"größe": -0.25, "n": 7}, "2": {"n": 0, "größe": 3}}',
      "as JSON columns whose labels differ in order":
        '{"größe": {"a": 1.5, "b": -0.25, "c": 3}, "n": {"c": 0, "a": 1200, "b": 7}}',
      "with stray spaces": ' größe\u00a0, "n" \n 1.5 ,"1,200"\n-0.25 , 7\n3,0',
      "from R's write.csv": '"","größe","n"\n"1",1.5,1200\n"2",-0.25,7\n"3",3,0\n',
      "from R's write.table": '"größe" "n"\n"1" 1.5 1200\n"4" -0.25 7\n"5" 3 0\n',
      "from pandas": ",größe,n\n0,1.5,1200\n1,-0.25,7\n2,3.0,0\n",
      "from NumPy": "# größe n\n1.5e+00 1.2e+03\n-2.5e-01 7.0e+00\n3.0e+00 0.0e+00\n",
      "as JSON columns": '{"größe": [1.5, -0.25, 3], "n": [1200, 7, 0]}',
      "as pandas' JSON": '{"größe": {"0": 1.5, "1": -0.25, "2": 3}, "n": {"0": 1200, "1": 7, "2": 0}}',
      "as JSON lines": '{"größe": 1.5, "n": 1200}\n{"n": 7, "größe": -0.25}\n{"größe": 3, "n": "0"}\n',
      "as JSON rows": '{"columns": ["größe", "n"], "data": [[1.5, 1200], [-0.25, 7], [3, 0]]}',
      "as a workbook": workbook({ Notes: '<row><c t="s"><v>0</v></c></row>', Data: HEADER + ROWS }, ["größe"]),
    }),
  )("%s", (_name, file) => {
    expect(read(file)).toEqual({
      names: ["größe", "n"],
      columns: [
        [1.5, -0.25, 3],
        [1200, 7, 0],
      ],
    });
  });

  it.each([
    ["1.5\n2\n", null, [[1.5, 2]]],
    [
      "1,5\n2,6\n",
      null,
      [
        [1, 2],
        [5, 6],
      ],
    ],
    ["1,5\n2\n3,25\n", null, [[1.5, 2, 3.25]]],
    ["y\n1,5\n2,25\n", ["y"], [[1.5, 2.25]]],
    ['Report\n""\ny\n1\n2\n', ["y"], [[1, 2]]],
    ["a;b\n1,234;2\n", ["a", "b"], [[1.234], [2]]],
    [",0\n0,1.5\n1,2.5\n", ["0"], [[1.5, 2.5]]],
    ["ok\nTRUE\nfalse\n", ["ok"], [[1, 0]]],
  ])("%j", (file, names, columns) => expect(read(file)).toEqual({ names, columns }));

  it("whatever its numbers, form and encoding", () => {
    const number = fc.oneof(
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc.integer(),
      fc.integer().map((n) => n / 100),
    );
    const table = fc.integer({ min: 1, max: 4 }).chain((width) =>
      fc.array(
        fc.array(
          number.map((x) => x + 0),
          { minLength: width, maxLength: width },
        ),
        { minLength: 1, maxLength: 12 },
      ),
    );
    const form = fc.record({
      style: fc.constantFrom([",", "."], ["\t", "."], [";", ","], ["|", "."], [" ", "."]),
      ending: fc.constantFrom("\n", "\r\n", "\r", "\n\n"),
      encoding: fc.constantFrom("utf-8", "utf-16le", "windows-1252"),
      title: fc.constantFrom([], ["Résultats", ""]),
      quote: fc.constantFrom("", '"'),
    });
    forAll(table, form, (rows, { style: [delimiter, mark], ending, encoding, title, quote }) => {
      const names = rows[0].map((_, j) => `é${j}`);
      const lines = [names, ...rows].map((row) =>
        row.map((cell) => quote + String(cell).replace(".", rows[0].length > 1 ? mark : ".") + quote).join(delimiter),
      );
      const file = iconv.encode([...title, ...lines].join(ending), encoding, { addBOM: true });
      expect(read(file)).toEqual({ names, columns: names.map((_, j) => rows.map((row) => row[j])) });
    });
  });
});

describe("a table is refused with its row, column and cause", () => {
  it.each([
    ["a,b\n1,2\n3,NA\n", /Row 3, column 2 \("b"\): "NA" is not a finite/],
    ["a,b\n1,2\n3\n4,5\n", /Row 3, column 2 .*empty/],
    ['y\n1\n""\n2\n', /Row 3, column 1/],
    ["y\nabout 1.2\n2\n3\n", /Row 2, column 1 .*"about 1.2" is not a number/],
    ["y\n<0.5\n2\n3\n", /Row 2, column 1 .*"<0.5"/],
    ["a,b\n1,2\n3,4,5\n6,7\n", /Row 3, column 3: the row has 3 cells/],
    ["a\tb\n1,234\t2\n12\t3\n", /Row 2, column 1 .*decimals or thousands/],
    ["a;b\n1,5;2\n2.5;3\n", /Row 3, column 1 .*decimal comma/],
    ['a,b\n1,"2\n3,4\n', /Row 2: a quotation mark/],
    ...["#WERT!", "#¡DIV/0!", "#NV", "#N/D", "#SPILL!", "#ЗНАЧ!", "Err:502"].map((error) => [
      `a;b\n1;2\n${error};3\n4;5\n`,
      /Row 3, column 1 .*not a finite number/,
    ]),
    ["y\n1\n#WERT!\n2\n", /Row 3, column 1 .*not a finite number/],
    ["y\n1\n(0.25)\n2\n", /Row 3, column 1 .*minus sign in front/],
    ["\x1f\x08\0\x03y\n1\n2\n3\n", /not text/],
    ["a,a\n1,2\n", /columns 1 and 2 are both named/],
    ["0\n1.5\n2.5\n3.5\n4.5\n5.5\n", /Row 1, column 1: the 0 may be/],
    [workbook({ A: HEADER + ROWS, B: ROWS }, ["y"]), /"A" and "B" all hold numbers/],
    [workbook({ A: `${ROWS}<row r="7"><c r="B7"><f>B6</f></c><c><v>1</v></c></row>` }), /Row 7, column 2/],
  ])("%#", (file, message) => expect(() => read(file)).toThrow(message));

  it("until an option settles the doubt", () => {
    expect(read("a\tb\n1,234\t2\n12\t3\n", { decimal: "point" }).columns[0]).toEqual([1234, 12]);
    expect(read("a,b\nfurlongs,stone\n1,2\n3,4\n", { header: 1 })).toEqual(read("a,b\n1,2\n3,4\n"));
    expect(read("0\n1.5\n", { header: 1 }).columns).toEqual([[1.5]]);
    expect(read(iconv.encode("вес\n1\n", "windows-1251"), { encoding: "windows-1251" }).names).toEqual(["вес"]);
    expect(read(workbook({ A: HEADER + ROWS, B: ROWS }, ["y"]), { sheet: "b" }).names).toBeNull();
  });

  it("past the limit on values", () => expect(() => sheetOf(CLEAN, {}, 5)).toThrow(/over 5 values/));

  it("and no bytes crash the reader", () => {
    const piece = fc.constantFrom(...'01,.;\t\n\n "-e#[]{}:a'.split(""), "NA", "null", "PK\x03\x04");
    const file = fc.oneof(
      fc.uint8Array(),
      fc.array(piece, { maxLength: 30 }).map((list) => Buffer.from(list.join(""))),
    );
    forAll(fc.array(file, { minLength: 10 }), (files) => {
      for (const bytes of files) {
        try {
          const { columns } = sheetOf(bytes);
          expect(new Set(columns.map(({ length }) => length)).size).toBe(1);
        } catch (error) {
          if (!(error instanceof InvalidInput)) throw error;
        }
      }
    });
  });
});

describe("a row that may not be an observation", () => {
  const BODY = "id,y\na,1\nb,2\nc,4\nd,9\n";
  it.each([
    [`${BODY}Mean,4\nSD,3.6\nn,4\n`, [], /Row 6 .*left out/],
    [`${BODY}\nN,4\nMean,4\nStd. dev.,3.6\n`, [], /Row 7 .*left out/],
    [`${BODY}Summe:,16\n`, [], /Row 6 .*left out/],
    [`${BODY}Total,16\n`.replace(/^(?=.)/gm, ","), [], /Row 6 .*left out/],
    [`${BODY}#e,5\nf,6\n`, [6], /Row 6 .*left out/],
    [`${BODY}Subtotal,16\ne,3\n`, [16, 3], /Row 6 .*read as data/],
    [`${BODY},16\n`, [16], /Row 6 is the sum/],
    [`${BODY}Max,5\nSD,6\n`, [5, 6], /^$/],
    [`${BODY}# checked, twice\n`, [], /^$/],
  ])("is never kept or left out in silence: %j", (file, more, caution) => {
    const { columns, cautions } = sheetOf(file);
    expect([...columns[1]]).toEqual([1, 2, 4, 9, ...more]);
    expect(cautions.join()).toMatch(caution);
  });
});

describe("a job on a file", () => {
  const options = {
    datasets: {
      d: sheetOf("site,When,Mass (kg), Y \nA,2024-01-02,1,5\nB,2024-01-03,NA,6\nA,2024-01-04,3,7\nTotal,,4,18\n"),
    },
  };
  const job = { model: "normal", dataset: "d", method: "abc-rejection" };
  const fitted = async (more) => {
    const { problem, warnings } = await plan({ ...job, ...more }, options);
    return [[...problem.model.observed.values], warnings.map(({ code }) => code)];
  };

  it("finds the model's column, and says what it left out", async () => {
    expect(await fitted({})).toEqual([
      [5, 6, 7],
      ["data-rows-skipped", "columns-ignored"],
    ]);
    expect(options.datasets.d.levels.site).toEqual(["A", "B"]);
  });

  it("picks and renames columns, and drops missing values only when told to", async () => {
    const columns = { y: "mass (KG)" };
    expect((await refusal({ ...job, columns, missing: "refuse" }, options)).message).toMatch(/Row 3, column 3/);
    expect(await fitted({ columns, missing: "drop" })).toEqual([
      [1, 3],
      ["data-rows-skipped", "rows-dropped"],
    ]);
    expect(await refusal({ ...job, columns: ["Mass kg"] }, options)).toMatchObject({
      field: "columns[0]",
      message: expect.stringContaining("Did you mean"),
    });
  });

  it("need rename only the columns whose names differ", () => {
    const sheet = sheetOf("Dose (mg),count,other\n1,2,3\n4,5,6\n");
    const wanted = { names: ["count", "dose"], others: "ignored" };
    const picked = (columns) => observationsIn(sheet, { columns }, wanted, "data").table;
    expect(picked({ dose: "Dose (mg)" })).toEqual({
      names: ["dose", "count"],
      columns: [Float64Array.of(1, 4), Float64Array.of(2, 5)],
    });
    expect(picked({ dose: "count" }).names).toEqual(["dose"]);
    expect(picked({ dose: 1, n: "other" }).names).toEqual(["dose", "n"]);
  });

  it("takes a workbook's dates for dates", () => {
    const rows = '<row><c s="1"><v>45306</v></c><c><v>2</v></c></row>';
    expect(sheetOf(workbook({ A: rows + rows })).flaws.map((flaw) => flaw?.kind)).toEqual(["dates", undefined]);
  });
});

describe("a job file", () => {
  const folder = mkdtempSync(join(tmpdir(), "posterity-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  const parse = (file) => {
    writeFileSync(join(folder, "job"), file);
    return readDocument(join(folder, "job"));
  };

  it.each([
    iconv.encode('{\r\n\t"model": "a//b",\r\n\t"data":[1e-3,2]\r\n}', "utf-16le", { addBOM: true }),
    '// A job\n{"model": "a//b", /* small */ "data": [0.001, 2,],}',
    "# A job\nmodel:\u00a0a//b\ndata:\n  - 1e-3\n  - 2\n",
  ])("is read as people save it (%#)", (file) => expect(parse(file)).toEqual({ model: "a//b", data: [0.001, 2] }));

  it("is refused with the line of a repeated key", () => {
    expect(() => parse('{"seed": 1,\n"seed": 2}')).toThrow(/unique at line 2/);
  });
});

describe("exported draws", () => {
  const rows = rowsFrom(Array.from({ length: 1000 }, (_, i) => [i % 2, 0.1 + i / 3]));
  const draws = {
    names: ["=1+1", "a,b"],
    rows,
    weights: rows.values.slice(0, 1000).map((_, i) => (i % 2 ? 0.0018 : 0.0002)),
    chains: 0,
  };
  const text = (format) => [...exportDraws(draws, format)].join("");

  it("keep every digit, and no name becomes a formula", () => {
    expect(text("csv")).toMatch(/^'=1\+1,"a,b",weight\n/);
    expect(read(text("csv")).columns[1]).toEqual(JSON.parse(text("json")).parameters["a,b"]);
  });

  it("are resampled by weight for ArviZ", () => {
    const [chain] = JSON.parse(text("arviz")).posterior["=1+1"];
    expect(chain.reduce((a, b) => a + b) / chain.length).toBeCloseTo(0.9, 1);
  });
});
