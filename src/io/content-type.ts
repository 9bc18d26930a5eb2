import contentType from 'content-type';

/** What a Content-Type says of a body. */
export interface Label {
  mediaType?: string;
  encoding?: string;
}

export function parseLabel(header: string | undefined): Label {
  if (header === undefined) return {};
  try {
    const { type, parameters } = contentType.parse(header);
    return { mediaType: type, encoding: parameters.charset };
  } catch {
    // A stray semicolon must not make a declared charset go unnoticed.
    return {
      mediaType: header.split(';')[0].trim().toLowerCase(),
      encoding: /charset\s*=\s*"?([\w.:-]+)/i.exec(header)?.[1],
    };
  }
}
