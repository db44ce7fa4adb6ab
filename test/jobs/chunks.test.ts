import { createHash } from "node:crypto";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { chunkId, cutChunks } from "../../src/jobs/bulk/chunks.js";
import { Folder } from "../../src/jobs/bulk/folder.js";
import { encodedSections } from "../../src/jobs/bulk/sections.js";
import { asBuffer } from "../../src/jobs/redis/connection.js";
import { decode, encode } from "../../src/platform/codec.js";
import { Random } from "../../src/stats/random/random.js";
import { keyFromSeed } from "../../src/stats/random/streams.js";

const noise = (seed, outputLength) => createHash("shake128", { outputLength }).update(String(seed)).digest();
const ids = (chunks) => chunks.map(({ id }) => id);
const newBytes = (chunks, earlier) =>
  chunks.filter(({ id }) => !ids(earlier).includes(id)).reduce((total, { bytes }) => total + bytes.length, 0);

it("cuts a value that has been edited into mostly the same chunks, with or without the earlier ones at hand", async () => {
  const random = new Random(keyFromSeed(1));
  let value = Buffer.concat([noise(0, 4e6), Buffer.alloc(1.2e6)]);
  let earlier = await cutChunks(value, "key");
  let written = 0;
  for (let edit = 1; edit <= 12; edit++) {
    const at = edit % 3 === 0 ? value.length : random.integer(4e6);
    value = Buffer.concat([
      value.subarray(0, at),
      noise(edit, random.integer(20_000)),
      value.subarray(at + random.integer(20_000)),
    ]);
    const chunks = await cutChunks(value, "key", [], earlier);
    expect(Buffer.concat(chunks.map(({ bytes }) => bytes)).equals(value)).toBe(true);
    expect(ids(chunks)).toEqual(ids(await cutChunks(value, "key")));
    written += newBytes(chunks, earlier);
    earlier = chunks;
  }
  expect(written / 12).toBeLessThan(value.length / 10);
  expect(newBytes(await cutChunks(value, "another key"), earlier)).toBe(value.length);
});

it("stores a long array once, however often and wherever values hold it", async () => {
  const data = Float64Array.from({ length: 200_000 }, (_, i) => Math.sin(i));
  const cut = (value) => cutChunks(encode(value), "key", encodedSections(asBuffer(encode(value))));
  const rivals = { seed: "other", rivals: [data.slice(), data.map((x, i) => (i < 199_999 ? x : 0)), data.slice()] };
  expect(encode(rivals).length).toBeLessThan(2 * data.byteLength + 1000);
  expect(decode(encode(rivals)).rivals.map((values) => values.at(-1))).toEqual([data.at(-1), 0, data.at(-1)]);
  expect(newBytes(await cut({ text: "shifted", a: data.slice() }), await cut([data]))).toBeLessThan(100);
});

describe("a folder", () => {
  const root = mkdtempSync(join(tmpdir(), "posterity-"));
  const folder = new Folder(root);
  const bytes = noise(1, 1000);
  const id = chunkId("key", bytes);
  afterAll(() => rmSync(root, { recursive: true }));

  it("keeps a chunk readable that is taken up again while it is being collected", async () => {
    await folder.write(id, bytes);
    let asked = 0;
    await folder.discard([id], async () => {
      expect(await folder.read(id)).toEqual(bytes);
      return [asked++ > 0];
    });
    expect([asked, readdirSync(join(root, id.slice(0, 2)))]).toEqual([2, [id]]);
    await folder.discard([id], async () => [false]);
    expect(await folder.read(id)).toBeNull();
  });

  it("tidies what dead processes left, once it is old, and nothing else", async () => {
    const [shelf, path] = [parseInt(id.slice(0, 2), 16), join(root, id.slice(0, 2))];
    for (const file of [`${id}.a1.draft`, `${id}.b2.doomed`, "notes.txt"]) writeFileSync(join(path, file), bytes);
    expect(await folder.settled(shelf, 0)).toEqual([]);
    expect(await folder.settled(shelf, Infinity)).toEqual([id]);
    expect(readdirSync(path).sort()).toEqual([id, "notes.txt"]);
  });
});
