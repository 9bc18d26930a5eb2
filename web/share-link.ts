// A link is `#share=` and JSON, deflated, in base64url. A browser never sends a fragment, so no server or log sees it.
import { type Scene, sceneFrom } from './work.js';

const MARK = '#share=';
/** zlib's format has a checksum, so a link that a chat has cut short is found out. */
const FORMAT = 'deflate';
const MOST_BYTES = 8 * 2 ** 20;
/** Firefox's limit for a URL. */
const LONGEST_LINK = 2 ** 20;

export async function linkTo(scene: Scene): Promise<string> {
  const json = new Blob([JSON.stringify(scene)]);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream(FORMAT))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(''));
  const link = `${location.origin}${location.pathname}${MARK}${base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')}`;
  if (json.size > MOST_BYTES || link.length > LONGEST_LINK)
    throw new Error('This is too much for a link. Shorten the text.');
  return link;
}

export function isShareLink(fragment: string): boolean {
  return fragment.startsWith(MARK);
}

export async function readLink(fragment: string): Promise<Scene> {
  const data = await unpack(fragment.slice(MARK.length)).catch(() => undefined);
  const scene = sceneFrom(data);
  if (scene) return scene;
  throw new Error('This share link cannot be read. It may have been cut short: ask for it again.');
}

async function unpack(base64url: string): Promise<unknown> {
  const packed = Uint8Array.from(atob(base64url.replaceAll('-', '+').replaceAll('_', '/')), (byte) =>
    byte.charCodeAt(0),
  );
  let bytes = 0;
  const bounded = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output) {
      bytes += chunk.length;
      if (bytes > MOST_BYTES) throw new RangeError('No link of ours holds that much.');
      output.enqueue(chunk);
    },
  });
  return new Response(
    new Blob([packed]).stream().pipeThrough(new DecompressionStream(FORMAT)).pipeThrough(bounded),
  ).json();
}
