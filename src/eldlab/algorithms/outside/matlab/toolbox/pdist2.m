function distances = pdist2(X, Y, metric)
% The distance from each row of X to each row of Y.
if nargin < 3
    metric = 'euclidean';
end
differences = abs(permute(X, [1 3 2]) - permute(Y, [3 1 2]));
switch lower(metric)
    case 'euclidean'
        distances = sqrt(sum(differences .^ 2, 3));
    case 'squaredeuclidean'
        distances = sum(differences .^ 2, 3);
    case 'cityblock'
        distances = sum(differences, 3);
    case 'chebychev'
        distances = max(differences, [], 3);
    otherwise
        error('pdist2: the metric ''%s'' needs the statistics package or toolbox.', metric);
end
end
