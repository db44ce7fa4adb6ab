import { digest } from "../platform/codec.js";

/** Bodies that differ only in the order of their fields are the same job. */
export function bodyDigest(body: unknown): string {
  const sortKeys = (_key: string, value: unknown): unknown =>
    value && typeof value === "object" && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  return digest(JSON.stringify(body ?? null, sortKeys));
}
