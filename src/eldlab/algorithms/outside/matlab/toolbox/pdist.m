function distances = pdist(X, varargin)
% The distances between the rows of X, as a row: (2,1), (3,1), ..., (3,2), ...
square = pdist2(X, X, varargin{:});
distances = square(tril(true(size(square)), -1))';
end
