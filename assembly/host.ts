/** The host takes what is in the output buffer, and empties it. */
export declare function drainOutput(): void;

/** The host writes the 16 hex digits of the keyed hash of some bytes. */
export declare function digest(start: i32, length: i32, digits: i32): void;
