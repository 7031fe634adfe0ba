// The chosen beam, the filter and the order live in the address, so that links, Back and reloading keep them.

/** @returns {Address} */
export function currentAddress() {
  const given = new URLSearchParams(location.hash.slice(1));
  const [id, beam, stream, filter, sort, page] = ["id", "beam", "stream", "filter", "sort", "page"].map(
    (name) => given.get(name) ?? "",
  );
  return { id, beam, stream, filter, sort, page };
}

/**
 * @param {Address} address
 * @param {Partial<Address>} changes
 */
export function linkTo(address, changes) {
  return `#${new URLSearchParams(Object.entries({ ...address, ...changes }).filter(([, value]) => value))}`;
}

/**
 * It adds no step for Back.
 * @param {Partial<Address>} changes
 */
export function amendAddress(changes) {
  history.replaceState(null, "", linkTo(currentAddress(), changes));
}

/**
 * The live page follows an array from one stream to the next, while a report lists each stream.
 * @param {Row} row
 * @param {boolean} inReport
 */
export function choiceOf(row, inReport) {
  return { id: row.array_id, beam: row.beam, stream: inReport ? row.stream : "" };
}
