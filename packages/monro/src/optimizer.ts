/**
 * The Robbins–Monro driver and its gains.
 *
 * @packageDocumentation
 */
