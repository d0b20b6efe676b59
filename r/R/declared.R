# Written by tools/r_package.py; do not edit.

assign_formulae <- function(input, output = NULL, config = NULL, preset = NULL, mode = NULL, ions = NULL, ppm = NULL,
    elements = NULL, dbe = NULL, h_c = NULL, o_c = NULL, n_c = NULL, dbe_o = NULL, max_heteroatoms = NULL,
    boundary = NULL, fdr = NULL, calibrate = NULL, contaminants = NULL, suspects = NULL, keep_doubtful = FALSE,
    method = NULL, overlap_width = NULL, min_sn = NULL, min_relative = NULL, mz_range = NULL, columns = NULL,
    valences = NULL, kendrick_base = NULL, kendrick_divisor = NULL, net_charge = NULL, xc_m = NULL, xc_n = NULL,
    mz_column = NULL, intensity_column = NULL, sample = NULL, sheet = NULL, scans = NULL, time = NULL,
    background = NULL, segment = NULL, transform = NULL, threads = NULL) {
  options <- list(config = config, preset = preset, mode = mode, ions = ions, ppm = ppm, elements = elements,
    dbe = dbe, h_c = h_c, o_c = o_c, n_c = n_c, dbe_o = dbe_o, max_heteroatoms = max_heteroatoms, boundary = boundary,
    fdr = fdr, calibrate = calibrate, contaminants = contaminants, suspects = suspects, keep_doubtful = keep_doubtful,
    method = method, overlap_width = overlap_width, min_sn = min_sn, min_relative = min_relative, mz_range = mz_range,
    columns = columns, valences = valences, kendrick_base = kendrick_base, kendrick_divisor = kendrick_divisor,
    net_charge = net_charge, xc_m = xc_m, xc_n = xc_n, mz_column = mz_column, intensity_column = intensity_column,
    sample = sample, sheet = sheet, scans = scans, time = time, background = background, segment = segment,
    transform = transform, threads = threads)
  run_assign(input, output, options)
}

study <- function(inputs, output = NULL, metadata = NULL, config = NULL, group = NULL, blank_ratio = NULL,
    min_presence = NULL, normalise = NULL, distance = NULL, seed = NULL, sum_ions = FALSE, pair = NULL,
    reference = NULL, correlate = NULL, keep_formulae = FALSE, alone = FALSE, replicate = NULL, join = NULL,
    model = NULL, common_limit = FALSE, max_cv = NULL, order = NULL, correct_drift = FALSE, filter = NULL,
    where = NULL, weighting = NULL, transformations = NULL, preset = NULL, mode = NULL, ions = NULL, ppm = NULL,
    elements = NULL, dbe = NULL, h_c = NULL, o_c = NULL, n_c = NULL, dbe_o = NULL, max_heteroatoms = NULL,
    boundary = NULL, fdr = NULL, calibrate = NULL, contaminants = NULL, suspects = NULL, keep_doubtful = FALSE,
    method = NULL, overlap_width = NULL, min_sn = NULL, min_relative = NULL, mz_range = NULL, columns = NULL,
    valences = NULL, kendrick_base = NULL, kendrick_divisor = NULL, net_charge = NULL, xc_m = NULL, xc_n = NULL,
    mz_column = NULL, intensity_column = NULL, sample = NULL, sheet = NULL, scans = NULL, time = NULL,
    background = NULL, segment = NULL, transform = NULL, threads = NULL) {
  options <- list(metadata = metadata, config = config, group = group, blank_ratio = blank_ratio,
    min_presence = min_presence, normalise = normalise, distance = distance, seed = seed, sum_ions = sum_ions,
    pair = pair, reference = reference, correlate = correlate, keep_formulae = keep_formulae, alone = alone,
    replicate = replicate, join = join, model = model, common_limit = common_limit, max_cv = max_cv, order = order,
    correct_drift = correct_drift, filter = filter, where = where, weighting = weighting,
    transformations = transformations, preset = preset, mode = mode, ions = ions, ppm = ppm, elements = elements,
    dbe = dbe, h_c = h_c, o_c = o_c, n_c = n_c, dbe_o = dbe_o, max_heteroatoms = max_heteroatoms, boundary = boundary,
    fdr = fdr, calibrate = calibrate, contaminants = contaminants, suspects = suspects, keep_doubtful = keep_doubtful,
    method = method, overlap_width = overlap_width, min_sn = min_sn, min_relative = min_relative, mz_range = mz_range,
    columns = columns, valences = valences, kendrick_base = kendrick_base, kendrick_divisor = kendrick_divisor,
    net_charge = net_charge, xc_m = xc_m, xc_n = xc_n, mz_column = mz_column, intensity_column = intensity_column,
    sample = sample, sheet = sheet, scans = scans, time = time, background = background, segment = segment,
    transform = transform, threads = threads)
  run_study(inputs, output, options)
}

describe <- function(formulae, between = FALSE, config = NULL, columns = NULL, valences = NULL, kendrick_base = NULL,
    kendrick_divisor = NULL, net_charge = NULL, xc_m = NULL, xc_n = NULL, sheet = NULL, threads = NULL) {
  options <- list(between = between, config = config, columns = columns, valences = valences,
    kendrick_base = kendrick_base, kendrick_divisor = kendrick_divisor, net_charge = net_charge, xc_m = xc_m,
    xc_n = xc_n, sheet = sheet, threads = threads)
  run_describe(formulae, options)
}

search_mass <- function(mz, neutral = FALSE, steps = FALSE, config = NULL, preset = NULL, mode = NULL, ions = NULL,
    ppm = NULL, elements = NULL, dbe = NULL, h_c = NULL, o_c = NULL, n_c = NULL, dbe_o = NULL, max_heteroatoms = NULL,
    boundary = NULL, columns = NULL, valences = NULL, kendrick_base = NULL, kendrick_divisor = NULL,
    net_charge = NULL, xc_m = NULL, xc_n = NULL, threads = NULL) {
  options <- list(neutral = neutral, steps = steps, config = config, preset = preset, mode = mode, ions = ions,
    ppm = ppm, elements = elements, dbe = dbe, h_c = h_c, o_c = o_c, n_c = n_c, dbe_o = dbe_o,
    max_heteroatoms = max_heteroatoms, boundary = boundary, columns = columns, valences = valences,
    kendrick_base = kendrick_base, kendrick_divisor = kendrick_divisor, net_charge = net_charge, xc_m = xc_m,
    xc_n = xc_n, threads = threads)
  run_search(mz, options)
}

explain <- function(input, mz, formula = NULL, config = NULL, preset = NULL, mode = NULL, ions = NULL, ppm = NULL,
    elements = NULL, dbe = NULL, h_c = NULL, o_c = NULL, n_c = NULL, dbe_o = NULL, max_heteroatoms = NULL,
    boundary = NULL, fdr = NULL, calibrate = NULL, contaminants = NULL, suspects = NULL, keep_doubtful = FALSE,
    method = NULL, overlap_width = NULL, min_sn = NULL, min_relative = NULL, mz_range = NULL, columns = NULL,
    valences = NULL, kendrick_base = NULL, kendrick_divisor = NULL, net_charge = NULL, xc_m = NULL, xc_n = NULL,
    mz_column = NULL, intensity_column = NULL, sample = NULL, sheet = NULL, scans = NULL, time = NULL,
    background = NULL, segment = NULL, transform = NULL, threads = NULL) {
  options <- list(formula = formula, config = config, preset = preset, mode = mode, ions = ions, ppm = ppm,
    elements = elements, dbe = dbe, h_c = h_c, o_c = o_c, n_c = n_c, dbe_o = dbe_o, max_heteroatoms = max_heteroatoms,
    boundary = boundary, fdr = fdr, calibrate = calibrate, contaminants = contaminants, suspects = suspects,
    keep_doubtful = keep_doubtful, method = method, overlap_width = overlap_width, min_sn = min_sn,
    min_relative = min_relative, mz_range = mz_range, columns = columns, valences = valences,
    kendrick_base = kendrick_base, kendrick_divisor = kendrick_divisor, net_charge = net_charge, xc_m = xc_m,
    xc_n = xc_n, mz_column = mz_column, intensity_column = intensity_column, sample = sample, sheet = sheet,
    scans = scans, time = time, background = background, segment = segment, transform = transform, threads = threads)
  run_explain(input, mz, options)
}

compare <- function(ours, theirs, counts = FALSE, config = NULL, preset = NULL, mode = NULL, ions = NULL, ppm = NULL,
    elements = NULL, dbe = NULL, h_c = NULL, o_c = NULL, n_c = NULL, dbe_o = NULL, max_heteroatoms = NULL,
    boundary = NULL, fdr = NULL, calibrate = NULL, contaminants = NULL, suspects = NULL, keep_doubtful = FALSE,
    method = NULL, overlap_width = NULL, min_sn = NULL, min_relative = NULL, mz_range = NULL, columns = NULL,
    valences = NULL, kendrick_base = NULL, kendrick_divisor = NULL, net_charge = NULL, xc_m = NULL, xc_n = NULL,
    mz_column = NULL, intensity_column = NULL, sample = NULL, sheet = NULL, scans = NULL, time = NULL,
    background = NULL, segment = NULL, transform = NULL, threads = NULL) {
  options <- list(counts = counts, config = config, preset = preset, mode = mode, ions = ions, ppm = ppm,
    elements = elements, dbe = dbe, h_c = h_c, o_c = o_c, n_c = n_c, dbe_o = dbe_o, max_heteroatoms = max_heteroatoms,
    boundary = boundary, fdr = fdr, calibrate = calibrate, contaminants = contaminants, suspects = suspects,
    keep_doubtful = keep_doubtful, method = method, overlap_width = overlap_width, min_sn = min_sn,
    min_relative = min_relative, mz_range = mz_range, columns = columns, valences = valences,
    kendrick_base = kendrick_base, kendrick_divisor = kendrick_divisor, net_charge = net_charge, xc_m = xc_m,
    xc_n = xc_n, mz_column = mz_column, intensity_column = intensity_column, sample = sample, sheet = sheet,
    scans = scans, time = time, background = background, segment = segment, transform = transform, threads = threads)
  run_compare(ours, theirs, options)
}

simulate_spectrum <- function(seed = NULL, sample = NULL, mode = NULL, compounds = NULL, lone_compounds = NULL,
    analyser = NULL, resolving_power = NULL, drift = NULL, noise = NULL, noise_peaks = NULL, replicate = NULL,
    bleaching = NULL, roughness = NULL, adducts = NULL, products = NULL, labelled = NULL, split = NULL,
    listed_twice = NULL, minutes = NULL, scans = NULL) {
  options <- list(seed = seed, sample = sample, mode = mode, compounds = compounds, lone_compounds = lone_compounds,
    analyser = analyser, resolving_power = resolving_power, drift = drift, noise = noise, noise_peaks = noise_peaks,
    replicate = replicate, bleaching = bleaching, roughness = roughness, adducts = adducts, products = products,
    labelled = labelled, split = split, listed_twice = listed_twice, minutes = minutes, scans = scans)
  run_simulate(options)
}

file_options <- c("calibrate", "config", "from", "metadata", "suspects", "transformations")

range_options <- c("colour_range", "dbe", "dbe_o", "h_c", "mz_range", "n_c", "o_c", "time", "x_range", "y_range")

condition_options <- c("filter", "where")

text_columns <- c("agreement", "aromaticity", "aromaticity_mod", "boundary", "by", "class", "compound_class",
    "contaminant", "explanation", "formula", "formula_first", "formula_second", "ion", "ion_first", "ion_second",
    "isotopes_missing", "isotopes_seen", "isotopologue", "reason", "runner_up", "runner_up_ion", "status", "suspect",
    "why")

integer_columns <- c("C", "H", "N", "O", "P", "S", "candidates", "different", "family_q", "family_score",
    "first_only", "isotopologue_first", "isotopologue_second", "kendrick_nominal", "nominal_mass", "same",
    "second_only", "z_star")
