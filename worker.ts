/** The entry point of every worker thread. */
export {};
