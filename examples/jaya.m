function [score, position, curve] = jaya(N, Max_iter, lb, ub, dim, fobj)
% The Jaya algorithm of Rao (2016), as an example of a MATLAB function in the usual form.
points = lb + rand(N, dim) .* (ub - lb);
values = zeros(N, 1);
for i = 1:N
    values(i) = fobj(points(i, :));
end
curve = zeros(1, Max_iter);
for t = 1:Max_iter
    [~, best] = min(values);
    [~, worst] = max(values);
    toward = rand(N, dim) .* (points(best, :) - abs(points));
    away = rand(N, dim) .* (points(worst, :) - abs(points));
    moved = min(max(points + toward - away, lb), ub);
    for i = 1:N
        value = fobj(moved(i, :));
        if value < values(i)
            values(i) = value;
            points(i, :) = moved(i, :);
        end
    end
    curve(t) = min(values);
end
[score, best] = min(values);
position = points(best, :);
end
