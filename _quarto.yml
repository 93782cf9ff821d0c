# Paths are relative to nbs/. `make site` copies this file beside the processed notebooks.
project:
  type: website
  output-dir: _docs

format:
  html:
    theme: cosmo
    toc: true
    code-overflow: wrap

execute:
  enabled: false # the pages show the notebooks' stored outputs

website:
  title: cmlit
  page-navigation: true
  navbar:
    search: true
  sidebar:
    style: floating
    collapse-level: 1
    contents:
      - index.ipynb
      - section: "Foundations"
        contents:
          - 01_introduction.ipynb
          - 02_signals.ipynb
          - 03_faults.ipynb
      - section: "What should it read?"
        contents:
          - 10_aakr.ipynb
          - 11_judging_a_model.ipynb
          - 12_linear_models.ipynb
          - 13_penalty.ipynb
      - section: "When is it an alarm?"
        contents:
          - 20_limits.ipynb
          - 21_roc.ipynb
          - 22_mahalanobis.ipynb
          - 23_sprt.ipynb
          - 24_calibration.ipynb
          - 25_monitor.ipynb
          - 26_plant.ipynb
      - section: "Transients"
        contents:
          - 30_startups.ipynb
          - 31_zones.ipynb
          - 32_haar.ipynb
          - 33_groups.ipynb
          - 34_intervals.ipynb
      - section: "Other models"
        contents:
          - 40_fuzzy.ipynb
          - 41_elman.ipynb
          - 42_ensemble.ipynb
      - section: "How long has it left?"
        contents:
          - 50_remaining_life.ipynb
          - 51_judging_a_forecast.ipynb
          - 52_lifetimes.ipynb
          - 53_degradation.ipynb
          - 54_kalman.ipynb
          - 55_particle_filter.ipynb
          - 56_fleet_bootstrap.ipynb
          - 57_trend_bootstrap.ipynb
          - 58_similarity.ipynb
          - 59_combining.ipynb
          - 60_lone_history.ipynb
          - 61_decisions.ipynb
      - section: "Guide"
        contents:
          - guide/01_tour.ipynb
          - guide/02_own_data.ipynb
          - guide/03_read_table.ipynb
          - guide/04_command.ipynb
          - guide/05_workbench.ipynb
          - guide/06_forecast_workbench.ipynb
          - guide/07_compare.ipynb
          - guide/08_store.ipynb
          - guide/09_fleet.ipynb
          - guide/10_datasets.ipynb
          - guide/11_which_method.ipynb
          - guide/12_results.ipynb
          - guide/13_limits.ipynb
          - guide/14_lecturers.ipynb
          - guide/15_glossary.ipynb
          - guide/16_bibliography.ipynb
          - guide/17_api.ipynb
          - guide/18_contributing.ipynb
      - section: "Case studies"
        contents:
          - studies/01_intervals_paper.ipynb
          - studies/02_transients_paper.ipynb
          - studies/03_comparison_paper.ipynb
          - studies/04_prognostics_paper.ipynb
          - studies/10_turbine.ipynb
          - studies/11_skab.ipynb
          - studies/12_tennessee.ipynb
          - studies/13_batadal.ipynb
          - studies/14_gecco.ipynb
          - studies/15_hydraulic.ipynb
          - studies/16_wind.ipynb
          - studies/20_virkler.ipynb
          - studies/21_cmapss.ipynb
          - studies/22_creep_tests.ipynb
          - studies/23_batteries.ipynb
          - studies/24_cracks_tools_filters.ipynb
          - studies/30_monitor_to_forecast.ipynb
          - studies/31_air_filter.ipynb
      - section: "Internals"
        contents:
          - section: "The command"
            contents:
              - internals/cli/10_command.ipynb
              - internals/cli/20_console.ipynb
              - internals/cli/30_tables.ipynb
              - internals/cli/40_models.ipynb
              - internals/cli/45_inspect.ipynb
              - internals/cli/47_findings.ipynb
              - internals/cli/50_fit.ipynb
              - internals/cli/60_check.ipynb
              - internals/cli/70_rul.ipynb
              - internals/cli/80_demo.ipynb
              - internals/cli/90_lab.ipynb
          - section: "Data"
            contents:
              - internals/data/10_signals.ipynb
              - internals/data/20_checks.ipynb
              - internals/data/25_fault_checks.ipynb
              - internals/data/30_seasons.ipynb
          - section: "Public data"
            contents:
              - internals/datasets/10_origins.ipynb
          - section: "Detection"
            contents:
              - internals/detect/05_rules.ipynb
              - internals/detect/07_windows.ipynb
              - internals/detect/10_healthy_data.ipynb
              - internals/detect/11_odd_stretches.ipynb
              - internals/detect/12_columns.ipynb
              - internals/detect/14_adjusted.ipynb
              - internals/detect/16_relations.ipynb
              - internals/detect/18_feed.ipynb
              - internals/detect/19_screen.ipynb
              - internals/detect/20_detector.ipynb
              - internals/detect/21_residuals.ipynb
              - internals/detect/23_calibrate.ipynb
              - internals/detect/25_sensitivity.ipynb
              - internals/detect/26_audit.ipynb
              - internals/detect/30_result.ipynb
              - internals/detect/40_episodes.ipynb
              - internals/detect/50_stream.ipynb
              - internals/detect/80_pca_monitor.ipynb
              - internals/detect/85_bands.ipynb
          - section: "Plots and explorers"
            contents:
              - internals/explore/10_style.ipynb
              - internals/explore/12_fonts.ipynb
              - internals/explore/15_plots.ipynb
              - internals/explore/20_forecast_plot.ipynb
              - internals/explore/25_comparison_plot.ipynb
              - internals/explore/28_widgets.ipynb
              - internals/explore/30_explorer.ipynb
              - internals/explore/35_explore_kernel.ipynb
              - internals/explore/37_explore_linear.ipynb
              - internals/explore/40_explore_transients.ipynb
              - internals/explore/45_explore_models.ipynb
              - internals/explore/48_alarm_panels.ipynb
              - internals/explore/50_explore_alarms.ipynb
              - internals/explore/51_explore_roc.ipynb
              - internals/explore/52_explore_monitor.ipynb
              - internals/explore/55_explore_rul.ipynb
              - internals/explore/57_explore_forecasts.ipynb
              - internals/explore/57_explore_lifetimes.ipynb
              - internals/explore/58_explore_decision.ipynb
              - internals/explore/60_report.ipynb
              - internals/explore/61_forecast_words.ipynb
              - internals/explore/62_forecast_report.ipynb
              - internals/explore/63_audit_report.ipynb
              - internals/explore/65_digest.ipynb
              - internals/explore/70_page.ipynb
              - internals/explore/72_wording.ipynb
              - internals/explore/75_examples.ipynb
              - internals/explore/80_exercises.ipynb
              - internals/explore/85_diagrams.ipynb
              - internals/explore/87_verdicts.ipynb
              - internals/explore/90_bench.ipynb
              - internals/explore/92_bench_view.ipynb
              - internals/explore/92_forecast_job.ipynb
              - internals/explore/94_forecast_bench.ipynb
              - internals/explore/94_monitor_bench.ipynb
          - section: "Many machines"
            contents:
              - internals/fleet/10_workers.ipynb
          - section: "Prognostics"
            contents:
              - internals/prognose/03_phrases.ipynb
              - internals/prognose/05_fleet_layouts.ipynb
              - internals/prognose/10_histories.ipynb
              - internals/prognose/12_scales.ipynb
              - internals/prognose/15_failures.ipynb
              - internals/prognose/17_repairs.ipynb
              - internals/prognose/18_lives.ipynb
              - internals/prognose/20_forecast.ipynb
              - internals/prognose/22_risks.ipynb
              - internals/prognose/25_priors.ipynb
              - internals/prognose/27_damage.ipynb
              - internals/prognose/30_laws.ipynb
              - internals/prognose/35_particles.ipynb
              - internals/prognose/40_filter_stream.ipynb
              - internals/prognose/45_features.ipynb
              - internals/prognose/47_members.ipynb
              - internals/prognose/48_trends.ipynb
              - internals/prognose/49_references.ipynb
              - internals/prognose/50_variance.ipynb
              - internals/prognose/52_wear.ipynb
              - internals/prognose/53_fleet_facts.ipynb
              - internals/prognose/54_backtest.ipynb
              - internals/prognose/55_choose_rul.ipynb
          - section: "The reader"
            contents:
              - internals/reader/10_options.ipynb
              - internals/reader/15_numerals.ipynb
              - internals/reader/20_dates.ipynb
              - internals/reader/25_times.ipynb
              - internals/reader/30_files.ipynb
              - internals/reader/32_encodings.ipynb
              - internals/reader/35_cells.ipynb
              - internals/reader/40_sheets.ipynb
              - internals/reader/42_parquet.ipynb
              - internals/reader/45_header.ipynb
              - internals/reader/46_survey.ipynb
              - internals/reader/47_calendars.ipynb
              - internals/reader/48_time_columns.ipynb
              - internals/reader/50_flags.ipynb
              - internals/reader/52_labels.ipynb
              - internals/reader/54_columns.ipynb
              - internals/reader/55_rows.ipynb
              - internals/reader/60_readings.ipynb
              - internals/reader/64_strays.ipynb
              - internals/reader/65_order.ipynb
              - internals/reader/70_table.ipynb
              - internals/reader/75_several.ipynb
          - section: "Reconstruction"
            contents:
              - internals/reconstruct/10_contract.ipynb
              - internals/reconstruct/15_alignment.ipynb
              - internals/reconstruct/17_penalty_checks.ipynb
              - internals/reconstruct/20_history.ipynb
              - internals/reconstruct/30_validation.ipynb
              - internals/reconstruct/40_kernel.ipynb
              - internals/reconstruct/50_cores.ipynb
              - internals/reconstruct/60_reduction.ipynb
              - internals/reconstruct/70_gaps.ipynb
              - internals/reconstruct/80_composites.ipynb
              - internals/reconstruct/82_zoning.ipynb
              - internals/reconstruct/84_windows.ipynb
          - section: "Model files"
            contents:
              - internals/store/10_values.ipynb
              - internals/store/20_classes.ipynb
              - internals/store/25_forecast_classes.ipynb
              - internals/store/30_trees.ipynb
              - internals/store/35_sklearn.ipynb
              - internals/store/40_atomic.ipynb
              - internals/store/45_migrations.ipynb
