/** A store's URL may be given with or without the path of its API. Its query stays. */
export function endpointOf(base: string, path: string): string {
  const url = new URL(base);
  const given = url.pathname.replace(/\/+$/, '');
  url.pathname = given.endsWith(path) ? given : given + path;
  return url.href;
}
