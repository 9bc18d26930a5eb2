/** The host takes what is in the output buffer, and empties it. */
export declare function drainOutput(): void;

/** The host writes the 16 hex digits of the keyed hash of some bytes. */
export declare function digest(start: i32, length: i32, digits: i32): void;

/** The host writes the layout of a time's shape, of which the first `fieldBytes` are the field. See time-protocol.ts. */
export declare function layOutTime(shape: i32, bytes: i32, fieldBytes: i32, format: i32, layout: i32): void;

/** Seconds east of UTC in a zone, when its clocks show this many seconds since 1970. `field` is 0, or has a zone of its own. */
export declare function zoneOffset(zone: i32, seconds: f64, field: i32): i32;

/** The host looks in a record's text for copies of what `redact` has found, and calls `addCopy`. Returns a fault or 0. */
export declare function findCopies(start: i32, end: i32): i32;

/** The host masks those copies in a stretch of JSON, and gives the result to `roomForRedacted`. Returns a fault or 0. */
export declare function maskCopies(start: i32, end: i32): i32;
