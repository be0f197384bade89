/**
 * The built-in models.
 *
 * @packageDocumentation
 */
