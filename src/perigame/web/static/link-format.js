// A game as the fragment of a link, which a browser never sends to a server:
//
//     #scenario=v1.DATA
//
// DATA is JSON in UTF-8, compressed by zlib, in base64url with no padding. zlib's checksum shows a
// link that was cut short or changed. The JSON has `scenario`, spelt as in a file, and may have
// `view` and `policies`. Old links must go on opening: a new layout takes a new version.

export const PREFIX = "#scenario=";
const VERSION = 1;
const MAX_CHARACTERS = 32_000; // Of the fragment.
const MAX_BYTES = 500_000; // Of its JSON.

const DAMAGED = "it is damaged or cut short. Ask for it again, and copy all of it.";
const spelt = (number) => number.toLocaleString("en");
export const isRecord = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

function checkSize(size, most, what) {
  if (size <= most) return;
  throw new Error(
    `it is too large: the limit is ${spelt(most)} ${what}. A file from Save holds a larger game.`,
  );
}

/** The fragment that carries `contents`. Throws an Error with the cause, if none can. */
export async function writeFragment(contents) {
  const json = new Blob([JSON.stringify(contents)]);
  checkSize(json.size, MAX_BYTES, "bytes, unpacked");
  const packed = new Response(json.stream().pipeThrough(new CompressionStream("deflate")));
  const bytes = new Uint8Array(await packed.arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const data = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  const fragment = `${PREFIX}v${VERSION}.${data}`;
  checkSize(fragment.length, MAX_CHARACTERS, "characters");
  return fragment;
}

/** What a fragment that starts with `PREFIX` carries. Throws an Error with the cause, if nothing. */
export async function readFragment(fragment) {
  checkSize(fragment.length, MAX_CHARACTERS, "characters");
  const [, version, data] = fragment.slice(PREFIX.length).match(/^v([1-9]\d{0,5})\.(.*)$/) ?? [];
  if (!version) throw new Error(DAMAGED);
  if (Number(version) > VERSION) {
    throw new Error(
      `it is of version ${version}, and this perigame reads up to version ${VERSION}. Upgrade perigame.`,
    );
  }
  const json = await inflate(data).catch(() => null);
  if (!json) throw new Error(DAMAGED);
  checkSize(json.size, MAX_BYTES, "bytes, unpacked");
  const contents = await parse(json).catch(() => null);
  if (!isRecord(contents?.scenario)) throw new Error("it holds no scenario.");
  return contents;
}

/** Stops soon after `MAX_BYTES`, since a short link can unpack to a thousand times its size. */
async function inflate(data) {
  const characters = atob(data.replaceAll("-", "+").replaceAll("_", "/"));
  const packed = new Blob([Uint8Array.from(characters, (character) => character.charCodeAt(0))]);
  const reader = packed.stream().pipeThrough(new DecompressionStream("deflate")).getReader();
  const chunks = [];
  for (let size = 0; size <= MAX_BYTES; size += chunks.at(-1).length) {
    const { done, value } = await reader.read();
    if (done) return new Blob(chunks);
    chunks.push(value);
  }
  reader.cancel().catch(() => {});
  return new Blob(chunks);
}

async function parse(json) {
  return JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(await json.arrayBuffer()));
}
