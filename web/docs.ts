// Starts the page /docs.

/** From swagger-ui.js, which the page loads first. */
declare function SwaggerUIBundle(settings: object): void;

/** The service's own root, which may be under a proxy's path prefix. */
const root = new URL('..', import.meta.url);
const url = new URL('openapi.json', root).href;

const dark = matchMedia('(prefers-color-scheme: dark)');
// Swagger UI has dark styles, but goes by this class alone.
const followScheme = (): void => void document.documentElement.classList.toggle('dark-mode', dark.matches);
dark.addEventListener('change', followScheme);
followScheme();

type Sampler = (schema: object, mediaType?: string, ...rest: unknown[]) => unknown;

/** Swagger UI takes NDJSON for JSON, and would put its example in quotes. */
const ndjsonAsText = {
  afterLoad(this: { fn: { getSampleSchema: Sampler } }): void {
    const { getSampleSchema } = this.fn;
    this.fn.getSampleSchema = (schema, mediaType, ...rest) => {
      const isText = mediaType === 'application/x-ndjson' && typeof rest[1] === 'string';
      return getSampleSchema(schema, isText ? 'text/plain' : mediaType, ...rest);
    };
  },
};

SwaggerUIBundle({
  dom_id: '#swagger-ui',
  spec: { ...(await (await fetch(url)).json()), servers: [{ url: root.href.slice(0, -1) }] },
  plugins: [ndjsonAsText],
  deepLinking: true,
  // Colouring makes an element of each token, and an answer of a megabyte then freezes the tab.
  syntaxHighlight: false,
  tryItOutEnabled: true,
  validatorUrl: null,
});
