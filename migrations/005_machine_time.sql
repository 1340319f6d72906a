-- +goose Up

-- Workers of the first release name their columns, and leave this NULL.
-- It has the ten figures that the view names, in the view's order.
ALTER TABLE hulltour.job_record ADD COLUMN machine_time float8[];

CREATE OR REPLACE VIEW hulltour.jobs AS
SELECT id, batch, name, status, error, warnings, format, points, slots, unit, metric, path,
       input_length, length, lower_bound,
       CASE WHEN optimal THEN 0 ELSE length / nullif(lower_bound, 0) - 1 END AS gap,
       CASE WHEN input_length = 0 THEN 0 ELSE 1 - length / input_length END AS saved,
       optimal, input_tool_changes, tool_changes, solve_seconds,
       options, attempts, worker, submitted_at, finished_at,
       NOT EXISTS (
           SELECT FROM hulltour.job_record later
           WHERE later.name = j.name AND later.batch = j.batch
             AND (coalesce(later.revised_at, later.submitted_at), later.id) > (coalesce(j.revised_at, j.submitted_at), j.id)
       ) AS latest,
       CASE status WHEN 'failed' THEN stack END AS stack,
       number_format, settled_by,
       extents[1] AS min_x, extents[2] AS min_y, extents[3] AS max_x, extents[4] AS max_y,
       machine_time[1] AS machine_seconds,
       machine_time[2] AS travel_seconds,
       machine_time[3] AS drilling_seconds,
       machine_time[4] AS tool_change_seconds,
       machine_time[5] AS input_machine_seconds,
       machine_time[6] AS input_travel_seconds,
       machine_time[7] AS input_drilling_seconds,
       machine_time[8] AS input_tool_change_seconds,
       machine_time[9] AS distance,
       machine_time[10] AS input_distance
FROM hulltour.job_record j;

COMMENT ON COLUMN hulltour.jobs.unit IS 'The unit of the lengths: mm for drill files, s under a machine''s profile, time with axis speeds, or empty where the file names none.';
COMMENT ON COLUMN hulltour.jobs.metric IS 'How a move is measured: euclidean, manhattan, chebyshev, lp:P, machine, or a TSPLIB type.';
COMMENT ON COLUMN hulltour.jobs.machine_seconds IS 'How long the whole program takes on the job''s machine. NULL without a profile, or where there is no program.';
COMMENT ON COLUMN hulltour.jobs.travel_seconds IS 'The part of machine_seconds in rapid moves at or above the safe height.';
COMMENT ON COLUMN hulltour.jobs.drilling_seconds IS 'The part of machine_seconds in cuts, and in the moves down to them and up again.';
COMMENT ON COLUMN hulltour.jobs.tool_change_seconds IS 'The part of machine_seconds in changing and probing bits, and in waiting for the spindle.';
COMMENT ON COLUMN hulltour.jobs.input_machine_seconds IS 'machine_seconds with the same bits and cycle, in the input''s order.';
COMMENT ON COLUMN hulltour.jobs.input_travel_seconds IS 'travel_seconds in the input''s order.';
COMMENT ON COLUMN hulltour.jobs.input_drilling_seconds IS 'drilling_seconds in the input''s order.';
COMMENT ON COLUMN hulltour.jobs.input_tool_change_seconds IS 'tool_change_seconds in the input''s order.';
COMMENT ON COLUMN hulltour.jobs.distance IS 'The tours in mm, whatever they were ordered for. NULL where machine_seconds is.';
COMMENT ON COLUMN hulltour.jobs.input_distance IS 'distance in the input''s order.';
